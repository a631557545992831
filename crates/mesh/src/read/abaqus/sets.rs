//! `*Nset`, `*Elset` and `*Surface`.

use super::deck::{Filter, Meaning, Members, Set, SetKind};
use super::keyword::{Keyword, fields, plain};
use super::origin::{Origin, Result};
use super::parser::Parser;
use super::space::points;
use crate::read::text::quote;

impl Parser {
    fn instance(&self, name: &str) -> Option<usize> {
        self.instances
            .iter()
            .position(|instance| plain(&instance.name) == plain(name))
    }

    /// Takes the names of the assembly and of an instance off the front of a name.
    fn unqualified<'a>(&self, field: &'a str) -> Option<(usize, &'a str)> {
        let (first, rest) = field.split_once('.')?;
        let within = || {
            rest.split_once('.')
                .and_then(|(second, rest)| Some((self.instance(second)?, rest)))
        };
        self.instance(first)
            .map(|instance| (instance, rest))
            .or_else(within)
    }

    /// What a field names: an id or a set, either of which may follow an instance's name and a dot.
    pub fn named(
        &mut self,
        field: &str,
        kind: SetKind,
        instance: Option<usize>,
        origin: &Origin,
    ) -> Result<Set> {
        let field = field.replace('"', "");
        let (instance, name) = self
            .unqualified(&field)
            .map_or((instance, &*field), |(instance, name)| {
                (Some(instance), name)
            });
        let scope = instance.map_or(&self.scope, |instance| &self.instances[instance]);
        if let Some(id) = name.parse().ok().filter(|_| kind != SetKind::Surface) {
            return Ok(Set {
                members: vec![Members::one(instance, id, kind.meaning(), origin)],
                ..Set::default()
            });
        }
        let set = match scope.find_set(name, kind) {
            Some(set) => set,
            // meshio writes Gmsh's bounding entities, with their signs, as a set.
            _ if name.parse::<i64>().is_ok() => {
                return Ok(Set {
                    flaw: Some(format!("holds {name}, which is no id")),
                    ..Set::default()
                });
            }
            _ if name.contains('<') => return Err(origin.expected("an id", name)),
            _ => {
                return Err(origin.error(format!(
                    "{} is neither an id nor a set defined before",
                    quote(name.as_bytes())
                )));
            }
        };
        let mut set = set.clone();
        // A run of ids takes as much memory as a node.
        self.budget.spend(set.members.len(), 0, origin)?;
        set.members
            .iter_mut()
            .for_each(|run| run.instance = run.instance.or(instance));
        if !set.unsorted {
            // Dropping repeats keeps sets of sets from doubling without end.
            set.members.sort_by_key(Members::key);
            set.members.dedup_by_key(|run| run.key());
        }
        Ok(set)
    }

    fn extend(&mut self, name: &str, kind: SetKind, other: Set, meaning: Option<Meaning>) {
        let set = self.scope.set(name, kind);
        set.members
            .extend(other.members.into_iter().map(|run| Members {
                meaning: meaning.unwrap_or(run.meaning),
                ..run
            }));
        set.flaw = set.flaw.take().or(other.flaw);
    }

    pub fn set(&mut self, keyword: &Keyword, kind: SetKind) -> Result<()> {
        let name = keyword.require(&keyword.name)?;
        let missing = |name| {
            keyword
                .origin
                .error(format!("the instance {name:?} is not defined"))
        };
        let instance = keyword
            .get("instance")
            .map(|name| self.instance(name).ok_or_else(|| missing(name)))
            .transpose()?;
        self.scope.set(name, kind).unsorted |= keyword.has("unsorted");
        if let Some(elset) = keyword.get("elset").filter(|_| kind == SetKind::Nodes) {
            let elements = self.named(elset, SetKind::Elements, instance, &keyword.origin)?;
            self.extend(name, kind, elements, Some(Meaning::NodesOfElement));
        }
        while let Some((line, origin)) = self.lines.data()? {
            if keyword.has("generate") {
                let run = generated(&line, kind, origin)?;
                self.scope
                    .set(name, kind)
                    .members
                    .push(Members { instance, ..run });
                continue;
            }
            for field in fields(&line).filter(|field| !field.is_empty()) {
                let other = self.named(field, kind, instance, &origin)?;
                self.extend(name, kind, other, None);
            }
        }
        Ok(())
    }

    pub fn surface(&mut self, keyword: &Keyword) -> Result<()> {
        let name = keyword.require("name")?;
        if keyword.has("combine") || keyword.has("crop") {
            return self.surface_of_others(keyword, name);
        }
        let Ok(kind) = keyword.choice("type", &["element", "node"]) else {
            self.scope.set(name, SetKind::Surface).flaw =
                Some("is a surface that is made of neither elements nor nodes".into());
            return Ok(());
        };
        while let Some((line, origin)) = self.lines.data()? {
            let mut fields = fields(&line);
            let [source, face] = [(); 2].map(|()| fields.next().unwrap_or_default());
            let (source, meaning) = match (kind, source) {
                ("node", _) => (self.named(source, SetKind::Nodes, None, &origin)?, None),
                // A blank stands for every element.
                (_, "") => (self.all_elements(&origin), Some(Meaning::Face(None))),
                _ => (
                    self.named(source, SetKind::Elements, None, &origin)?,
                    Some(face_of(face, &origin)?),
                ),
            };
            self.extend(name, SetKind::Surface, source, meaning);
        }
        Ok(())
    }

    fn all_elements(&self, origin: &Origin) -> Set {
        let instances = self
            .instances
            .iter()
            .enumerate()
            .filter(|_| self.outer.is_none());
        let scopes = instances
            .map(|(index, scope)| (Some(index), scope))
            .chain([(None, &self.scope)]);
        let whole = |instance| Members {
            last: u64::MAX,
            ..Members::one(instance, 0, Meaning::Element, origin)
        };
        let members = scopes
            .filter(|(_, scope)| !scope.elements.is_empty())
            .map(|(instance, _)| whole(instance));
        Set {
            members: members.collect(),
            ..Set::default()
        }
    }

    fn surface_of_others(&mut self, keyword: &Keyword, name: &str) -> Result<()> {
        let (mut others, mut filters) = (Vec::new(), Vec::new());
        while let Some((line, origin)) = self.lines.data()? {
            if keyword.has("crop") && !others.is_empty() {
                if !filters.is_empty() {
                    return Err(origin
                        .error("a surface can be cropped only to a box along the global axes"));
                }
                filters.push(Filter::Crop(points(&origin.reals::<6>(fields(&line))?)));
                continue;
            }
            for field in fields(&line).filter(|field| !field.is_empty()) {
                others.push(self.named(field, SetKind::Surface, None, &origin)?);
            }
        }
        let is_nested = others.iter().any(|other| !other.filters.is_empty());
        match (
            keyword.choice("combine", &["union", "intersection", "difference"])?,
            others.len(),
        ) {
            ("union", _) => {}
            ("intersection", 2) => filters.push(Filter::Within(others.remove(1).members)),
            (_, 2) => filters.push(Filter::Without(others.remove(1).members)),
            (combination, _) => {
                return Err(keyword
                    .origin
                    .error(format!("the {combination} of surfaces takes two of them")));
            }
        }
        others
            .into_iter()
            .for_each(|other| self.extend(name, SetKind::Surface, other, None));
        let set = self.scope.set(name, SetKind::Surface);
        set.filters = filters;
        if is_nested {
            set.flaw = Some(
                "is made of a surface that is itself cropped, an intersection or a difference"
                    .into(),
            );
        }
        Ok(())
    }

    /// The ids in a set of the present scope, in its order.
    pub fn ids(&mut self, name: &str, kind: SetKind, origin: &Origin) -> Result<Vec<u64>> {
        let (set, mut ids) = (self.named(name, kind, None, origin)?, Vec::new());
        for run in &set.members {
            match run.meaning {
                _ if run.instance.is_some() => return Err(origin.error(format!("the set {name:?} belongs to an instance, where nothing can be generated from here"))),
                Meaning::Node => ids.extend(run.among(&self.scope.nodes, &mut self.budget)?.iter().map(|it| it.0)),
                Meaning::NodesOfElement => ids.extend(run.among(&self.scope.elements, &mut self.budget)?.iter().flat_map(|it| &it.1.nodes)),
                _ => ids.extend(run.among(&self.scope.elements, &mut self.budget)?.iter().map(|it| it.0)),
            }
        }
        if !set.unsorted {
            ids.sort_unstable();
            ids.dedup();
        }
        Ok(ids)
    }
}

fn generated(line: &str, kind: SetKind, origin: Origin) -> Result<Members> {
    let numbers = fields(line)
        .map(|field| origin.id(field, "an id"))
        .collect::<Result<Vec<_>>>()?;
    let (first, last, step) = match numbers[..] {
        [first, last] if first <= last => (first, last, 1),
        [first, last, step] if first <= last && step > 0 => (first, last, step),
        _ => return Err(origin.error("expected the first id, the last id and a positive step")),
    };
    Ok(Members {
        instance: None,
        first,
        last,
        step,
        meaning: kind.meaning(),
        origin,
    })
}

/// Shells call their edges E, and their two faces are the whole element.
fn face_of(label: &str, origin: &Origin) -> Result<Meaning> {
    Ok(match plain(label).as_bytes() {
        [b's' | b'e', side @ b'1'..=b'4'] => Meaning::Face(Some(usize::from(side - b'1'))),
        b"" | b"edge" | b"end1" | b"end2" => Meaning::Face(None),
        b"spos" | b"sneg" | b"interior" => Meaning::Element,
        _ => return Err(origin.expected("a face from S1 to S4", label)),
    })
}

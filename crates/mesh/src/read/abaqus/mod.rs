//! The mesh in an Abaqus input file.

mod assemble;
mod deck;
mod families;
mod generate;
mod groups;
mod keyword;
mod lines;
mod origin;
mod parser;
mod sets;
mod space;

use std::path::Path;

use assemble::Assembly;
use deck::SetKind;
use keyword::Keyword;
use lines::Lines;
use origin::Result;
use parser::Parser;

use super::raw::RawMesh;
use crate::MeshError;

/// Keywords that make the body of Abaqus another than its elements show.
const JOINING: [&str; 8] = [
    "tie",
    "mpc",
    "equation",
    "coupling",
    "kinematiccoupling",
    "rigidbody",
    "embeddedelement",
    "contactpair",
];
const RESHAPING: [&str; 7] = [
    "imperfection",
    "adjust",
    "modelchange",
    "import",
    "parametershapevariation",
    "symmetricmodelgeneration",
    "nodalthickness",
];

pub(super) fn parse(bytes: &[u8], path: &Path) -> Result<RawMesh> {
    let mut parser = Parser::new(Lines::new(bytes, path));
    while let Some(keyword) = parser.lines.keyword()? {
        for parameter in &keyword.unknown {
            parser.remark(
                "these parameters are not known, and were ignored",
                format!("{parameter} of {}", keyword.written),
            );
        }
        obey(&mut parser, keyword)?;
    }
    finish(parser, path)
}

fn obey(parser: &mut Parser, keyword: Keyword) -> Result<()> {
    match &*keyword.name {
        "node" => parser.nodes(&keyword),
        "element" => parser.elements(&keyword),
        "userelement" => parser.user_element(&keyword),
        "nset" => parser.set(&keyword, SetKind::Nodes),
        "elset" => parser.set(&keyword, SetKind::Elements),
        "surface" => parser.surface(&keyword),
        "part" | "instance" => parser.open(keyword),
        "endpart" | "endinstance" => parser.close(&keyword),
        "assembly" | "endassembly" => Ok(()),
        "system" => parser.system(),
        "parameter" => parser.lines.read_parameters(),
        "ngen" => parser.ngen(&keyword),
        "nfill" => parser.nfill(&keyword),
        "ncopy" => parser.ncopy(&keyword),
        "elgen" => parser.elgen(&keyword),
        "elcopy" => parser.elcopy(&keyword),
        "nmap" => Err(generate::unsupported(&keyword, "")),
        name => {
            let remark = if JOINING.contains(&name) {
                "what these keywords join is not joined here"
            } else if RESHAPING.contains(&name) {
                "these keywords change the body in Abaqus, but not here"
            } else {
                "only the mesh and its sets are read; these keywords were ignored"
            };
            parser.remark(remark, keyword.written);
            Ok(())
        }
    }
}

fn finish(mut parser: Parser, path: &Path) -> Result<RawMesh> {
    // More would bury the other warnings.
    const LISTED: usize = 40;
    if let Some((unclosed, _)) = &parser.outer {
        return Err(unclosed.origin.error(format!(
            "{} has no end; is the file cut short?",
            unclosed.written
        )));
    }
    if parser.instances.is_empty() && parser.scope.elements.is_empty() {
        // A file with one part and no assembly, as some programs export, means that part.
        if parser.parts.len() > 1 {
            return Err(MeshError::whole(
                path,
                "there are several parts, but no *Instance places them",
            ));
        }
        parser.instances.extend(parser.parts.into_values());
    }
    let scopes: Vec<_> = parser.instances.iter().chain([&parser.scope]).collect();
    let mut mesh = groups::add(Assembly::new(&scopes)?, &scopes, parser.budget)?;
    if mesh.cells.is_empty() {
        return Err(MeshError::whole(
            path,
            "there are no triangles or quadrilaterals, such as CPS3 or CPE4",
        ));
    }
    mesh.notes.append(&mut parser.lines.notes);
    for (remark, subjects) in parser.remarks {
        let more = if subjects.len() > LISTED { ", …" } else { "" };
        mesh.notes.push(format!(
            "{remark}: {}{more}",
            Vec::from_iter(subjects.into_iter().take(LISTED)).join(", ")
        ));
    }
    Ok(mesh)
}

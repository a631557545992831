//! `crackel mesh`.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use crackel_input::{Diagnostic, Error};
use crackel_mesh::Mesh;
use crackel_plot::{save_svg, setup};

use super::options::ProblemOptions;
use super::print;
use super::status::FINISHED;

/// Ends each mesh that this command writes, so that it replaces no mesh but its own.
const SIGNATURE: &str = "$Comments\nWritten by crackel mesh\n$EndComments\n";

/// Write the mesh of a problem, and a picture of it with groups, supports and loads
#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemOptions,
    /// A file to write, ending in .msh, .svg or .png; may be repeated [default: PROBLEM.mesh.msh and PROBLEM.mesh.svg]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Vec<PathBuf>,
}

pub(super) fn ends_in(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|extension| own.eq_ignore_ascii_case(extension))
}

impl Arguments {
    pub fn execute(self) -> Result<u8, Error> {
        let mut paths = self.out;
        if paths.is_empty() {
            paths = [".mesh.msh", ".mesh.svg"]
                .map(|suffix| self.problem.named_after(suffix))
                .into();
        }
        paths.iter().try_for_each(|path| refuse_unsuitable(path))?;

        let problem = self.problem.load()?;
        let open = problem
            .get("geometry.file")
            .and_then(|_| problem.open_outline());
        if let Some((outline, path)) = open.zip(paths.iter().find(|path| !ends_in(path, &["msh"])))
        {
            let picture = setup::open_outline(
                problem.units()?.length(),
                &outline.paths,
                &outline.loose_ends,
            );
            save_svg(&picture, path).map_err(|cause| Error::writing(path.clone(), cause))?;
            print::result(&format!(
                "Drew the open outline in {}",
                print::plain(&path.display().to_string())
            ))?;
        }
        // A picture helps most when a support or a load misses its place, so the mesh is drawn even then.
        let resolved = problem.resolve();
        let model = resolved.as_ref().ok().map(|(model, _)| model);
        let mesh = match model {
            Some(model) => &model.mesh,
            None => &problem.mesh()?,
        };
        let units = problem.units()?;
        let mut lines = describe(mesh);
        if resolved
            .as_ref()
            .is_ok_and(|(_, setting)| setting.has_passes())
        {
            lines.push("This is the first pass. A run refines it where the body fails.".to_owned());
        }
        for path in paths {
            let written = if ends_in(&path, &["msh"]) {
                write_signed(mesh, &path)
            } else {
                save_svg(
                    &setup::draw(&problem.title(), units.length(), mesh, model),
                    &path,
                )
            };
            lines.push(format!(
                "Wrote {}",
                print::plain(&path.display().to_string())
            ));
            written.map_err(|cause| Error::writing(path, cause))?;
        }
        print::result(&lines.join("\n"))?;

        let (_, setting) = resolved.as_ref().map_err(Clone::clone)?;
        problem.doubts(setting).iter().for_each(print::diagnostic);
        Ok(FINISHED)
    }
}

fn refuse_unsuitable(path: &Path) -> Result<(), Diagnostic> {
    let shown = print::plain(&path.display().to_string());
    if !ends_in(path, &["msh", "svg", "png"]) {
        return Err(Diagnostic::new(format!(
            "{shown} must end in .msh, .svg or .png"
        )));
    }
    if ends_in(path, &["msh"]) && path.is_file() && !is_signed(path).unwrap_or(false) {
        let refusal = Diagnostic::new(format!(
            "{shown} is not from `crackel mesh`, and was left as it is"
        ));
        return Err(refusal.with_hint("choose another name with `--out`, or remove it"));
    }
    Ok(())
}

fn is_signed(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::End(-(SIGNATURE.len() as i64)))?;
    Ok(io::read_to_string(file)? == SIGNATURE)
}

fn write_signed(mesh: &Mesh, path: &Path) -> io::Result<()> {
    let mut file = File::create(path)?;
    mesh.write_msh(&mut file)?;
    file.write_all(SIGNATURE.as_bytes())
}

fn describe(mesh: &Mesh) -> Vec<String> {
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let quads = mesh
        .cells
        .iter()
        .filter(|cell| cell.corners().len() == 4)
        .count();
    let [smallest, largest] = mesh.angle_range();
    let mut lines = vec![format!(
        "{}, {} and {}, with angles from {smallest:.0}° to {largest:.0}°",
        counted(mesh.nodes.len(), "node"),
        counted(quads, "quadrilateral"),
        counted(mesh.cells.len() - quads, "triangle"),
    )];
    lines.extend(mesh.groups.iter().map(|group| {
        let content = match (group.cells.len(), group.edges.len()) {
            (0, 0) => counted(group.nodes.len(), "node"),
            (0, edges) => counted(edges, "edge"),
            (cells, _) => counted(cells, "cell"),
        };
        format!("  {}: {content}", print::plain(&group.name))
    }));
    lines
}

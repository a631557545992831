"""Prints a Rust program that uses every public item of `crackel`, to be kept in `tests/released`.

    export RUSTDOCFLAGS="-Z unstable-options --output-format json --document-hidden-items"
    RUSTC_BOOTSTRAP=1 cargo doc --no-deps --lib
    python3 scripts/name_rust_interface.py target/doc

cargo-semver-checks does not follow re-exports from one crate to another, and `crackel` consists of them.
Some come from hidden modules, so the documentation must include what is hidden. The program leaves that out.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# The traits that a program can rely on; the others are unstable, or follow from these.
TRAITS = {"Clone", "Copy", "Debug", "Default", "Deref", "Display", "Eq", "Error", "From", "Hash"}
TRAITS |= {"Ord", "PartialEq", "PartialOrd", "Send", "Sync", "Serialize", "Deserialize"}


class Interface:
    def __init__(self, folder: Path) -> None:
        self.crates = {it.stem: json.loads(it.read_text()) for it in folder.glob("crackel*.json")}
        self.public: dict[tuple[str, ...], str] = {}
        self.items: list[tuple[str, Json, Json]] = []
        root = self.crates["crackel"]
        self.visit("crackel", root, root["root"])

    def visit(self, path: str, crate: Json, number: int) -> None:
        origin = crate["paths"][str(number)]
        crate = self.crates[origin["path"][0]]
        key = next(
            key
            for key, it in crate["paths"].items()
            if (it["path"], it["kind"]) == (origin["path"], origin["kind"])
        )
        item = crate["index"][key]
        if "module" not in item["inner"]:
            self.public.setdefault(tuple(origin["path"]), path)
            self.items.append((path, crate, item))
            return
        for child in members(crate, item["inner"]["module"]["items"]):
            named = child["inner"].get("use", child)
            self.visit(f"{path}::{named['name']}", crate, named["id"])


def members(crate: Json, numbers: list[int]) -> list[Json]:
    items = (crate["index"][str(number)] for number in numbers)
    return [item for item in items if "doc(hidden)" not in str(item["attrs"])]


class Writer:
    """Writes the uses of one item. Every lifetime becomes `'a`."""

    def __init__(self, interface: Interface, path: str, crate: Json, item: Json) -> None:
        self.public, self.path, self.crate, self.item = interface.public, path, crate, item
        [(self.kind, self.inner)] = item["inner"].items()
        generic = self.kind == "struct" and self.inner["generics"]["params"]
        self.own = f"{path}<'a>" if generic else path

    def name(self, named: Json) -> str:
        origin = tuple(self.crate["paths"][str(named["id"])]["path"])
        if origin[0].startswith("serde"):
            return "serde::Serialize" if "ser" in origin else "serde::de::DeserializeOwned"
        module = "sync::atomic" if "atomic" in origin else origin[1]
        name = self.public.get(origin, f"std::{module}::{origin[-1]}")
        if call := (named["args"] or {}).get("parenthesized"):
            inputs = ", ".join(map(self.type, call["inputs"])).replace("'a ", "")
            return f"{name}({inputs}) -> {self.type(call['output'])}"
        given = (named["args"] or {}).get("angle_bracketed", {"args": [], "constraints": []})
        arguments = [self.type(it["type"]) if "type" in it else "'a" for it in given["args"]]
        for it in given["constraints"]:
            arguments.append(f"{it['name']} = {self.type(it['binding']['equality']['type'])}")
        return f"{name}<{', '.join(arguments)}>" if arguments else name

    def type(self, written: Json | None) -> str:
        [(kind, it)] = (written or {"tuple": []}).items()
        match kind:
            case "resolved_path":
                return self.name(it)
            case "primitive" | "generic":
                return self.own if it == "Self" else str(it)
            case "tuple":
                return f"({', '.join(map(self.type, it))})"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "borrowed_ref":
                lifetime = "'static" if it["lifetime"] == "'static" else "'a"
                return f"&{lifetime} {'mut ' * it['is_mutable']}{self.type(it['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(it)}"
            case "dyn_trait":
                return "dyn " + " + ".join(self.name(bound["trait"]) for bound in it["traits"])
        raise NotImplementedError(written)

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(
            self.name(it["trait_bound"]["trait"]) if "trait_bound" in it else "'a" for it in bounds
        )

    def call(self, path: str, item: Json) -> str:
        signature = item["inner"]["function"]["sig"]
        inputs = [(f"a{at}", self.type(it[1])) for at, it in enumerate(signature["inputs"])]
        declared = ", ".join(": ".join(it) for it in inputs)
        call = f"{path}({', '.join(name for name, _ in inputs)})"
        return f"fn {item['name']}<'a>({declared}) -> {self.type(signature['output'])} {{ {call} }}"

    def fields(self, path: str, item: Json, shape: Json | str) -> str:
        """Matches a struct or variant, checks the type of each field, and builds it if a user can."""
        numbers, is_open = [], "non_exhaustive" in str(item["attrs"])
        if isinstance(shape, dict):
            [listed] = shape.values()
            numbers = listed["fields"] if isinstance(listed, dict) else listed
            is_open |= None in numbers or (
                isinstance(listed, dict) and listed["has_stripped_fields"]
            )
        fields = members(self.crate, [number for number in numbers if number is not None])
        names = "".join(f"{it['name']}: f{at}, " for at, it in enumerate(fields))
        types = [self.type(it["inner"]["struct_field"]) for it in fields]
        body = "".join(f"let _: &{it} = &f{at};" for at, it in enumerate(types))
        built = "" if is_open else f"let _ = {path} {{ {names} }};"
        return f"{path} {{ {names}{'..' * is_open} }} => {{ {body}{built} }}"

    def uses(self) -> Iterator[str]:
        inner = self.inner
        if self.kind == "function":
            yield self.call(self.path, self.item)
        elif self.kind == "type_alias":
            yield f"fn alias(it: {self.path}) -> {self.type(inner['type'])} {{ it }}"
        elif self.kind == "constant":
            yield f"const _: {self.type(inner['type'])} = {self.path};"
        elif self.kind == "trait":
            yield from self.implementation()
        else:
            if self.kind == "struct":
                arms = [self.fields(self.path, self.item, inner["kind"])]
            else:
                arms = [
                    self.fields(f"{self.path}::{it['name']}", it, it["inner"]["variant"]["kind"])
                    for it in members(self.crate, inner["variants"])
                ]
                arms += ["_ => {}"] * ("non_exhaustive" in str(self.item["attrs"]))
            yield f"fn shape<'a>(it: {self.own}) {{ match it {{ {' '.join(arms)} }} }}"
            yield from self.behaviour()

    def implementation(self) -> Iterator[str]:
        self.own, required = "Own", ""
        for method in members(self.crate, self.inner["items"]):
            function = method["inner"]["function"]
            yield self.call(f"{self.path}::{method['name']}", method)
            if not function["has_body"]:
                inputs = "".join(f", _: {self.type(it[1])}" for it in function["sig"]["inputs"][1:])
                output = self.type(function["sig"]["output"])
                required += f"fn {method['name']}(&self{inputs}) -> {output} {{ loop {{}} }}"
        yield f"#[derive(Debug)] struct Own; impl {self.path} for Own {{ {required} }}"

    def behaviour(self) -> Iterator[str]:
        traits = []
        for block in (it["inner"]["impl"] for it in members(self.crate, self.inner["impls"])):
            if block["trait"] is None:
                for item in members(self.crate, block["items"]):
                    path, constant = (
                        f"{self.path}::{item['name']}",
                        item["inner"].get("assoc_const"),
                    )
                    if constant:
                        yield f"const _: {self.type(constant['type'])} = {path};"
                    else:
                        yield self.call(path, item)
            elif block["trait"]["path"].split("::")[-1] in TRAITS:
                is_own = block["for"].get("resolved_path", {}).get("id") == self.item["id"]
                is_generic = "'generic'" in str(block["trait"]["args"])
                if is_own and not (block["blanket_impl"] or block["is_negative"] or is_generic):
                    traits.append(self.name(block["trait"]))
        if traits:
            yield f"fn has<'a, T: {' + '.join(sorted(traits))}>() {{}}"
            yield f"fn traits<'a>() {{ has::<{self.own}>() }}"


def main(folder: Path) -> None:
    interface = Interface(folder)
    print("//! Generated by `scripts/name_rust_interface.py`. It must compile; never change it.\n")
    print("#![allow(warnings, clippy::all)]\n")
    for path, crate, item in sorted(interface.items, key=lambda it: it[0]):
        uses = "\n".join(Writer(interface, path, crate, item).uses())
        print(f"mod {path.replace('::', '_')} {{ {uses} }}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

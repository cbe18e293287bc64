/** Takes out what neither CellML Text nor CellML 2.0 has. */
import type { Remark } from "../xml/write.js";
import type { Losses } from "./losses.js";
import { allOf, named, type Part } from "./outline.js";

export function simplify(model: Part, losses: Losses): void {
  for (const component of named(model, "component")) {
    component.children = component.children.flatMap((child) => {
      if (child.name !== "reaction") return child;
      losses.note("a <reaction>'s roles and stoichiometry are not kept", child.place, "its equations are");
      return allOf(child).filter(({ name }) => name === "math");
    });
    for (const { attributes, place } of named(component, "variable")) {
      for (const key of ["public_interface", "private_interface"]) {
        if (/^(?:in|out|none)$/.test(attributes.get(key) ?? "none")) continue;
        losses.note("an interface that is not in, out or none is not kept", place);
        attributes.delete(key);
      }
    }
  }
  for (const group of named(model, "group")) {
    group.children = group.children.filter(({ name, attributes, place }) => {
      const isKnown =
        name !== "relationship_ref" || /^(?:encapsulation|containment)$/.test(attributes.get("relationship") ?? "");
      if (!isKnown) losses.note("a relationship other than encapsulation and containment is not kept", place);
      return isKnown;
    });
  }
  model.children = model.children.filter(
    (child) => child.name !== "group" || named(child, "relationship_ref").length > 0,
  );
}

/** Runs changes that may drop parts. Their comments move to what follows them, and the loss of their ids is noted. */
export function salvaging(model: Part, losses: Losses, change: () => void): void {
  const before = allOf(model).sort((a, b) => a.place.offset - b.place.offset);
  change();
  const after = new Set(allOf(model));
  const ids = new Set([...after].map(({ id }) => id));
  let orphans: Remark[] = [];
  for (const original of before) {
    if (original.id && !ids.has(original.id)) {
      losses.note(`the id of a <${original.name}> is not kept`, original.place, "the element is merged or left out");
    }
    if (after.has(original)) original.above = orphans.splice(0).concat(original.above);
    else orphans = orphans.concat(original.above, original.closing);
  }
  model.closing = orphans.concat(model.closing);
}

/** The interfaces and connections by which CellML 1.x lets one variable reach others through the encapsulation. */
import { present } from "../diagnostics/error.js";

export interface End {
  readonly component: string;
  readonly variable: string;
}

export interface Stop extends End {
  pub?: "in" | "out";
  priv?: "in" | "out";
}

export interface Routes {
  /** The source, the takers, and the variables that have to be added to pass the value on. */
  readonly stops: readonly Stop[];
  readonly wires: readonly (readonly [giver: Stop, taker: Stop])[];
}

/**
 * The value climbs from its source through the source's ancestors, crosses to their siblings, and descends from there.
 * No taker may be in the source's component. `freeName` names a variable to add to a component.
 */
export function routesFrom(
  source: End,
  takers: readonly End[],
  parents: ReadonlyMap<string, string>,
  freeName: (component: string) => string,
): Routes {
  const lineage = new Set([source.component]);
  for (const component of lineage) if (parents.has(component)) lineage.add(present(parents.get(component)));
  const stops: Stop[] = [source, ...takers].map((end) => ({ ...end }));
  const carrierIn = (component: string): Stop => {
    const known = stops.find((stop) => stop.component === component);
    if (!known) stops.push({ component, variable: freeName(component) });
    return known ?? present(stops.at(-1));
  };
  const kinBelow = (parent: string | undefined) => [...lineage].find((kin) => parents.get(kin) === parent);

  const wires: [Stop, Stop][] = [];
  for (const taker of stops) {
    if (taker === stops[0]) continue;
    const parent = parents.get(taker.component);
    const isAncestor = lineage.has(taker.component);
    const kin = kinBelow(isAncestor ? taker.component : parent);
    const giver = carrierIn(kin ?? present(parent));
    giver[kin ? "pub" : "priv"] = "out";
    taker[isAncestor ? "priv" : "pub"] = "in";
    wires.push([giver, taker]);
  }
  return { stops, wires };
}

/** Walks over the graph. None recurses far, because a sum of ten thousand terms is ten thousand deep. */
import { type Apply, apply, type Expr, type Sym } from "./graph.js";

/** Recursion is the quicker way, as far as this depth. */
const DEEPEST = 100;

let walks = 0;

/** Every node under `roots`, once, operands first. The walk neither lists nor enters a node that `skip` accepts. */
export function postOrder(roots: Iterable<Expr>, skip?: (node: Expr) => boolean): Expr[] {
  const order: Expr[] = [];
  // Marks on the nodes are much quicker than a set, but a walk that `skip` starts would overwrite them.
  const mark = ++walks;
  const seen = skip && new Set<Expr>();
  const path: Apply[] = [];
  const positions: number[] = [];
  for (const root of [...roots]) {
    for (let node: Expr | undefined = root; node || path.length > 0; ) {
      if (!node) {
        order.push(path.pop() as Apply);
        positions.pop();
      } else if (seen ? !seen.has(node) && !skip(node) : node.mark !== mark) {
        if (seen) seen.add(node);
        else node.mark = mark;
        if (node.kind !== "apply") order.push(node);
        else {
          path.push(node);
          positions.push(0);
        }
      }
      const top = path.length - 1;
      node = top < 0 ? undefined : (path[top] as Apply).args[(positions[top] as number)++];
    }
  }
  return order;
}

export function symbolsIn(roots: Iterable<Expr>): Sym[] {
  return postOrder(roots).filter((node) => node.kind === "symbol");
}

/** A function that computes a value for a node from those of its operands, and remembers all that it computed. */
export function bottomUp<T>(visit: (node: Expr, args: T[]) => T, done = new Map<Expr, T>()): (root: Expr) => T {
  const walk = (node: Expr, depth: number): T => {
    const known = done.get(node);
    if (known !== undefined || done.has(node)) return known as T;
    const args: T[] = [];
    if (node.kind === "apply") {
      if (depth === DEEPEST) for (const below of postOrder(node.args, (visited) => done.has(visited))) walk(below, 0);
      for (let i = 0; i < node.args.length; i++) args.push(walk(node.args[i] as Expr, depth + 1));
      // Visiting an operand may have asked for this very node.
      if (done.has(node)) return done.get(node) as T;
    }
    const value = visit(node, args);
    done.set(node, value);
    return value;
  };
  return (root) => walk(root, 0);
}

export function withOperands(node: Expr, args: readonly Expr[]): Expr {
  return node.kind === "apply" && args.some((arg, i) => arg !== node.args[i]) ? apply(node.op, ...args) : node;
}

/** A function that rebuilds expressions from the leaves up. `replace` sees each node with its new operands. */
export function rewriter(replace: (node: Expr) => Expr | undefined): (root: Expr) => Expr {
  return bottomUp<Expr>((node, args) => {
    const rebuilt = withOperands(node, args);
    // A node that simplified to one of its operands has been replaced already.
    return rebuilt !== node && args.includes(rebuilt) ? rebuilt : (replace(rebuilt) ?? rebuilt);
  });
}

/** A function that puts values in the place of symbols. */
export function substituter(values: { get(symbol: Sym): Expr | undefined }): (root: Expr) => Expr {
  return bottomUp<Expr>((node, args) =>
    node.kind === "symbol" ? (values.get(node) ?? node) : withOperands(node, args),
  );
}

/** A function that puts values in the place of whole nodes, without looking inside those. */
export function replacer(values: Iterable<readonly [Expr, Expr]>): (root: Expr) => Expr {
  return bottomUp(withOperands, new Map(values));
}

/** The largest operations under `roots` that `varies` does not accept: what can be taken out of a loop. */
export function invariants(roots: readonly Expr[], varies: (expr: Expr) => boolean): Expr[] {
  const operands = postOrder(roots, (node) => !varies(node)).flatMap((node) =>
    node.kind === "apply" ? node.args : [],
  );
  return [...new Set([...roots, ...operands])].filter((node) => node.kind === "apply" && !varies(node));
}

/** A function that tells whether an expression contains a node that `matches`. */
export function containing(matches: (node: Expr) => boolean): (root: Expr) => boolean {
  return bottomUp<boolean>((node, args) => args.includes(true) || matches(node));
}

/** A function that replaces each operator that is defined by others with its definition. */
export function expander(): (root: Expr) => Expr {
  const expand = rewriter((node) =>
    node.kind === "apply" && node.op.expand ? expand(node.op.expand(...node.args)) : undefined,
  );
  return expand;
}

/** How many operators read each node under `roots`, where being a root counts as one. */
export function useCounts(roots: readonly Expr[]): Map<Expr, number> {
  const counts = new Map<Expr, number>();
  const use = (node: Expr): unknown => counts.set(node, (counts.get(node) ?? 0) + 1);
  roots.forEach(use);
  for (const node of postOrder(roots)) if (node.kind === "apply") node.args.forEach(use);
  return counts;
}

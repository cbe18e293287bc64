/** The coefficients of the polynomial that is 1 at `nodes[index]`, and 0 at the others. */
export function lagrange(nodes: readonly number[], index: number): number[] {
  let product = [1];
  for (const node of nodes.filter((_, j) => j !== index)) {
    const [before, gap] = [product, (nodes[index] as number) - node];
    product = [...before, 0].map((c, n) => ((before[n - 1] ?? 0) - node * c) / gap);
  }
  return product;
}

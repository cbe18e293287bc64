/**
 * A polynomial of `length` terms that stays close to a longer one on [low, high]: Lanczos's economisation. The highest
 * term is cancelled, again and again, by a multiple of the Chebyshev polynomial of its degree.
 */
export function economised(coefficients: readonly number[], length: number, low: number, high: number): number[] {
  const [slope, shift] = [2 / (high - low), -(high + low) / (high - low)];
  const chebyshev = [[1], [shift, slope]];
  while (chebyshev.length < coefficients.length) {
    const [before = [], last = []] = chebyshev.slice(-2);
    chebyshev.push([...last, 0].map((c, i) => 2 * (shift * c + slope * (last[i - 1] ?? 0)) - (before[i] ?? 0)));
  }
  let result = [...coefficients];
  for (let degree = result.length - 1; degree >= length; degree--) {
    const polynomial = chebyshev[degree] as number[];
    const multiple = (result[degree] as number) / (polynomial[degree] as number);
    result = result.slice(0, degree).map((c, i) => c - multiple * (polynomial[i] as number));
  }
  return result;
}

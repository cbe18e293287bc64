/** Anderson's acceleration of a fixed-point iteration (Walker and Ni, SIAM J. Numer. Anal. 49, 2011). */
import { present } from "../../diagnostics/error.js";

const DEPTH = 10;
/** A difference that the later ones explain to within this share adds only noise. */
const DEPENDENT = 1e-3;

export const difference = (a: readonly number[], b: readonly number[]): number[] =>
  a.map((x, i) => x - (b[i] as number));
export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, x, i) => sum + x * (b[i] as number), 0);
export const largest = (a: readonly number[]): number => a.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
/** a + factor × b */
export const shifted = (a: readonly number[], factor: number, b: readonly number[]): number[] =>
  a.map((x, i) => x + factor * (b[i] as number));

/** Each guess is a mean of images with weights that sum to 1, so it keeps every sum that the map conserves. */
export class Anderson {
  private history: { readonly image: readonly number[]; readonly residual: readonly number[] }[] = [];

  /** The next guess, given that the map takes `point` to `image`. Residuals are compared in units of `sizes`. */
  next(point: readonly number[], image: readonly number[], sizes: readonly number[]): number[] {
    const weighted = (v: readonly number[]): number[] => v.map((x, i) => x / (sizes[i] as number));
    this.history = [{ image, residual: difference(image, point) }, ...this.history.slice(0, DEPTH)];
    let residual = weighted(difference(image, point));
    let guess = [...image];
    // Least squares by Gram and Schmidt, from the latest difference on. The images' differences follow suit.
    const basis: { q: number[]; g: number[] }[] = [];
    for (const [i, older] of this.history.slice(1).entries()) {
      const newer = present(this.history[i]);
      let [q, g] = [weighted(difference(newer.residual, older.residual)), difference(newer.image, older.image)];
      const whole = Math.sqrt(dot(q, q));
      for (const earlier of basis) {
        const share = dot(q, earlier.q);
        [q, g] = [shifted(q, -share, earlier.q), shifted(g, -share, earlier.g)];
      }
      const norm = Math.sqrt(dot(q, q));
      if (!(norm > DEPENDENT * whole)) continue;
      const unit = { q: q.map((x) => x / norm), g: g.map((x) => x / norm) };
      const weight = dot(residual, unit.q);
      [residual, guess] = [shifted(residual, -weight, unit.q), shifted(guess, -weight, unit.g)];
      basis.push(unit);
    }
    return guess;
  }

  forget(): void {
    this.history = [];
  }
}

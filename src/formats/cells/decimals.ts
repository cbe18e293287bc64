/** Numbers with a decimal point or a decimal comma. One table uses one of them. */
import { fail } from "../../diagnostics/error.js";
import { parseDecimal } from "../decimal.js";
import type { Field } from "./fields.js";

/** 1,234 and 1.234 may each be a little over one, or a little over a thousand. */
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

const numberIn = (text: string): number => parseDecimal(text.replace(",", ".")) ?? Number.NaN;

export const isNumber = (text: string): boolean => Number.isFinite(numberIn(text));

export class DecimalReader {
  private first: { text: string; mark: string; place: Field } | undefined;
  private isCertain = false;

  /** `usualMark` is the decimal mark that goes with the table's delimiter. */
  constructor(private readonly usualMark: "." | ",") {}

  read(place: Field, column: string): number {
    const { text } = place;
    const hasComma = text.includes(",");
    const value = numberIn(text);
    if (!Number.isFinite(value)) {
      fail(text ? `"${text}" is not a value for ${column}` : `a value for ${column} is missing`, {
        place,
        remedy: "Write a number like 12, -0.5 or 1.5e-3, without units or thousands separators.",
      });
    }
    if (!hasComma && !text.includes(".")) return value;

    const mark = hasComma ? "," : ".";
    this.first ??= { text, mark, place };
    if (mark !== this.first.mark) {
      fail(`the table has both ${this.first.text} and ${text}`, {
        place,
        cause: "the comma or the point may separate thousands",
        remedy: "Use one decimal mark throughout, and no thousands separators.",
      });
    }
    this.isCertain ||= mark === this.usualMark || !MAY_BE_THOUSANDS.test(text);
    return value;
  }

  /** Call it after the last number, because any of them may settle what the mark means. */
  finish(): void {
    if (!this.first || this.isCertain) return;
    const { text, mark, place } = this.first;
    fail(`${text} is ambiguous`, {
      place,
      cause: `"${mark}" may be a decimal mark or a thousands separator`,
      remedy: `Write ${text}0 or ${text.replace(mark, "")}.`,
    });
  }
}

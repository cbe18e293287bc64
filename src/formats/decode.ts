/** Bytes to text, once for all readers. */
import { fail } from "../diagnostics/error.js";

const SAVE_AS_UTF8 = "Save it as UTF-8 text.";

/** Bytes 0x80 to 0x9F of Windows-1252. Some versions of Node decode that encoding as Latin-1, so it is done here. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function fromCodes(count: number, codeAt: (index: number) => number): string {
  const chunks: string[] = [];
  for (let start = 0; start < count; start += 4096) {
    const codes = Array.from({ length: Math.min(4096, count - start) }, (_, i) => codeAt(start + i));
    chunks.push(String.fromCodePoint(...codes));
  }
  return chunks.join("");
}

function windows1252(bytes: Uint8Array): string {
  return fromCodes(bytes.length, (i) => {
    const byte = bytes[i] as number;
    return byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte;
  });
}

function utf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return fromCodes(bytes.length >> 2, (i) => {
    const code = view.getUint32(4 * i, littleEndian);
    return code > 0x10ffff || code >> 11 === 0x1b ? 0 : code;
  });
}

/** undefined when the encoding is unknown or the bytes are not valid in it. */
function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** By the byte-order mark, or else by the zero bytes that pad ASCII characters. */
function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 256);
  const mostlyZero = (parity: number): boolean =>
    head.filter((byte, i) => byte === 0 && i % 2 === parity).length > head.length / 4;
  if (mostlyZero(1)) return "utf-16le";
  return mostlyZero(0) ? "utf-16be" : undefined;
}

function textIn(bytes: Uint8Array, file: string): string | undefined {
  const mark = bytes.subarray(0, 4).join();
  if (mark === "255,254,0,0" || mark === "60,0,0,0") return utf32(bytes, true);
  if (mark === "0,0,254,255" || mark === "0,0,0,60") return utf32(bytes, false);
  const wide = utf16Encoding(bytes);
  if (wide) return strictly(wide, bytes);

  // Editors convert a file and leave its declaration, and text in a code page is almost never valid UTF-8 by chance.
  const utf8 = strictly("utf-8", bytes);
  if (utf8 !== undefined) return utf8;
  const body = mark.startsWith("239,187,191") ? bytes.subarray(3) : bytes;
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(windows1252(body.subarray(0, 256)))?.[1];
  if (!declared || /^(utf-?\d+.*|(us-)?ascii|iso[-_]?8859-1|latin-?1|(windows-|cp)1252)$/i.test(declared)) {
    return windows1252(body);
  }
  const cause = `it declares the encoding ${declared}, which is unknown or does not match its bytes`;
  return strictly(declared, body) ?? fail(`cannot decode ${file}`, { cause, remedy: SAVE_AS_UTF8 });
}

/** The text of a file, without its byte-order mark. */
export function decode(bytes: Uint8Array, file = "the file"): string {
  const start = windows1252(bytes.subarray(0, 4));
  if (start === "PK\x03\x04" || start.startsWith("\x1f‹")) {
    fail(`${file} is not a text file`, {
      cause: "it is compressed, as archives and workbooks are",
      remedy: "Unpack an archive; save a workbook as CSV.",
    });
  }
  const text = textIn(bytes, file);
  if (text === undefined || text.includes("\0")) {
    fail(`${file} is not a text file`, { cause: "it holds binary data, or is damaged", remedy: SAVE_AS_UTF8 });
  }
  return text.replace(/^\uFEFF+/, "");
}

// Reads UTF-8, UTF-16, UTF-32, and otherwise Windows-1252.
#include <stdlib.h>
#include <string.h>

#include "table.h"

typedef enum { UTF_8, UTF_16_LE, UTF_16_BE, UTF_32_LE, UTF_32_BE, WINDOWS_1252 } Encoding;

// Takes the next character. 0 stands for one that is not valid, since no text has a zero. Zeros follow the last byte.
static long next_code(const unsigned char **at, Encoding encoding) {
  static const long least[] = {0, 0x80, 0x800, 0x10000};
  static const long from_0x80[] = {0x20ac, 0xfffd, 0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
                                   0x2039, 0x152,  0xfffd, 0x17d,  0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
                                   0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0xfffd, 0x17e,  0x178};
  long code = *(*at)++;
  if (encoding == WINDOWS_1252) return code >> 5 == 4 ? from_0x80[code - 0x80] : code;
  if (encoding == UTF_32_LE || encoding == UTF_32_BE) {
    for (int i = 1; i < 4; i++) code = encoding == UTF_32_LE ? code | (long)*(*at)++ << 8 * i : code << 8 | *(*at)++;
  } else if (encoding != UTF_8) {
    bool little = encoding == UTF_16_LE;
    code = little ? code | *(*at)++ << 8 : code << 8 | *(*at)++;
    long low = (*at)[little] << 8 | (*at)[!little];
    if (code >> 10 == 0x36 && low >> 10 == 0x37) *at += 2, code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
  } else if (code >= 0x80) {
    int more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
    if (code < 0xc0 || code >= 0xf8) return 0;
    code &= 0x3f >> more;
    for (int i = 0; i < more; i++) {
      if (**at >> 6 != 2) return 0;
      code = code << 6 | (*(*at)++ & 0x3f);
    }
    if (code < least[more]) return 0;
  }
  return code >> 11 == 0x1b || code > 0x10ffff ? 0 : code;
}

static bool is_space(long code) {
  return code == '\v' || code == '\f' || code == 0xa0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200a) ||
         code == 0x2028 || code == 0x2029 || code == 0x202f || code == 0x205f || code == 0x3000 || code == 0xfeff;
}

// NULL if the bytes are not valid.
static char *decoded(const unsigned char *at, const unsigned char *end, Encoding encoding) {
  char *text = reallocate(NULL, end - at + 1, 3), *out = text;
  for (long code, last = 0; at < end; last = code) {
    code = next_code(&at, encoding);
    if (!code || at > end) return free(text), NULL;
    if (code == 0xfeff && out == text) continue;
    if (code == '\n' && last == '\r') out[-1] = ' ';
    long plain = code == '\r' ? '\n' : code == 0x2212 ? '-' : is_space(code) ? ' ' : code;
    int more = (plain >= 0x80) + (plain >= 0x800) + (plain >= 0x10000);
    *out++ = (char)(more ? 0xff80 >> more | plain >> 6 * more : plain);
    while (more-- > 0) *out++ = (char)(0x80 | (plain >> 6 * more & 0x3f));
  }
  *out = 0;
  return text;
}

char *read_text(const char *path) {
  size_t length;
  unsigned char *bytes = (unsigned char *)read_file(path, &length);
  // Without a byte-order mark, UTF-16 shows in the zero bytes that pad ASCII characters.
  size_t head = length < 256 ? length : 256, zeros[] = {0, 0};
  for (size_t i = 0; i < head; i++) zeros[i % 2] += !bytes[i];
  Encoding encoding = 4 * zeros[1] > head ? UTF_16_LE : 4 * zeros[0] > head ? UTF_16_BE : UTF_8;
  if (!memcmp(bytes, "\xff\xfe", 2)) encoding = UTF_16_LE;
  if (!memcmp(bytes, "\xfe\xff", 2)) encoding = UTF_16_BE;
  if (length >= 4 && !memcmp(bytes, "\xff\xfe\0\0", 4)) encoding = UTF_32_LE;
  if (!memcmp(bytes, "\0\0\xfe\xff", 4)) encoding = UTF_32_BE;
  char *text = decoded(bytes, bytes + length, encoding);
  if (!text && encoding == UTF_8) text = decoded(bytes + 3 * !memcmp(bytes, "\xef\xbb\xbf", 3), bytes + length, WINDOWS_1252);
  if (!text) die(FAILED, "Save it as CSV in UTF-8.", "%s is not a text file", path);
  free(bytes);
  return text;
}

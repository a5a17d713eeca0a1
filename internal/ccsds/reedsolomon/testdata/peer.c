/* Decodes codeblocks from standard input with libfec. For each it writes the block and the bytes corrected,
 * or 255 for a failure. The time spent decoding, in nanoseconds, goes to standard error. */
#include <fec.h>
#include <stdio.h>
#include <time.h>

int main(void) {
  unsigned char block[1275], words[5][255];
  long long spent = 0;
  while (fread(block, sizeof block, 1, stdin) == 1) {
    struct timespec from, to;
    int corrected = 0, failed = 0;
    for (int i = 0; i < 1275; i++) words[i % 5][i / 5] = block[i];
    clock_gettime(CLOCK_MONOTONIC, &from);
    for (int w = 0; w < 5; w++) {
      int n = decode_rs_ccsds(words[w], NULL, 0, 0);
      failed |= n < 0;
      corrected += n;
    }
    clock_gettime(CLOCK_MONOTONIC, &to);
    spent += (to.tv_sec - from.tv_sec) * 1000000000LL + to.tv_nsec - from.tv_nsec;
    for (int i = 0; i < 1275; i++) block[i] = words[i % 5][i / 5];
    fwrite(block, sizeof block, 1, stdout);
    putchar(failed ? 255 : corrected);
  }
  fprintf(stderr, "%lld", spent);
  return 0;
}

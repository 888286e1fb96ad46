/* Checks for test programs that are CSIM models, in C or C++. Each program holds several scenarios, and runs
   the one that its argument names. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check_that(condition, #condition, __LINE__)
#define CHECK_NEAR(value, expected, margin) check_near(value, expected, margin, #value, __LINE__)
#define CHECK_IS(value, expected) CHECK_NEAR(value, expected, 1e-9)

/* "passed" shows that the scenario came to its end, and that its creator then went on. */
#define SCENARIO(function)                           \
  if (argc > 1 && strcmp(argv[1], #function) == 0) { \
    function();                                      \
    printf("%d checks passed\n", checks_made);       \
  }

static int checks_made = 0;

static __inline__ void check_that(int holds, const char* text, int line) {
  if (!holds) {
    printf("line %d: %s is false\n", line, text);
    exit(1);
  }
  checks_made++;
}

static __inline__ void check_near(double value, double expected, double margin, const char* text, int line) {
  if (!(value >= expected - margin && value <= expected + margin)) {
    printf("line %d: %s is %.12g, not %.12g\n", line, text, value, expected);
    exit(1);
  }
  checks_made++;
}

/* What is written to `file` from its start on, until the next call. */
static __inline__ const char* contents_of(FILE* file) {
  static char text[20000];
  rewind(file);
  text[fread(text, 1, sizeof text - 1, file)] = '\0';
  fclose(file);
  return text;
}

#endif

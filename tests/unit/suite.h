/* Each test file declares its suite with SUITE(); CK_RUN_SUITE=NAME runs just that one. */
#pragma once

#include <check.h>

void suite_register(const char *name, void (*add_tests)(TCase *tests));

/* SUITE(name) { tcase_add_test(tests, ...); } */
#define SUITE(name) \
    static void add_##name##_tests(TCase *tests); \
    __attribute__((constructor)) static void register_##name##_suite(void) \
    { \
        suite_register(#name, add_##name##_tests); \
    } \
    static void add_##name##_tests(TCase *tests)

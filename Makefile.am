# 64-bit time on 32-bit boards too: the daemon is to outlive 2038.
AM_CPPFLAGS = -I$(srcdir)/src -I$(builddir) -D_GNU_SOURCE -D_TIME_BITS=64 -D_FILE_OFFSET_BITS=64 \
	$(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wshadow -Wformat=2 -Wvla -Wstrict-prototypes \
	-Wmissing-prototypes -Wundef -fno-math-errno $(WERROR)
AM_LDFLAGS = -Wl,--as-needed
LDADD = libvitals.a $(DEPS_LIBS) -lm
ARFLAGS = cr

# Everything but the programs' own files, so that the tests link what is shipped.
noinst_LIBRARIES = libvitals.a
libvitals_a_SOURCES =
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md dev conf docs
dist_man_MANS = man/vitalsctl.1 man/vitalsd.8 man/vitalsd.conf.5
unit_test_sources = tests/unit/main.c tests/unit/suite.h

include src/core.am
include src/optical.am
include src/hardware.am
include src/delivery.am
include src/chest.am
include src/rhythm.am
include src/files.am
include src/setup.am
include src/dashboard.am
include src/beds.am
include src/package.am

if HAVE_CHECK
check_PROGRAMS += unit-tests
TESTS = unit-tests
unit_tests_SOURCES = $(unit_test_sources)
unit_tests_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS)
unit_tests_LDADD = $(LDADD) $(CHECK_LIBS)
endif

.PHONY: check-programs built-sources print-compile-flags
check-programs: all
	@$(MAKE) $(AM_MAKEFLAGS) $(check_PROGRAMS)

# For clang-tidy, which runs from the top of the source.
built-sources: $(BUILT_SOURCES)
print-compile-flags:
	@echo -std=c11 -DPACKAGE_VERSION=\"$(VERSION)\" -Isrc -Itests -I$(abs_builddir) $(AM_CPPFLAGS) \
		$(patsubst -I%,-isystem%,$(CHECK_CFLAGS) $(UMOCKDEV_CFLAGS))

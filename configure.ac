AC_INIT([vitalsd], [0.1.0])
AC_CONFIG_SRCDIR([src/monitor/monitor.h])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([DEPS], [inih jansson kissfft-float libgpiod libmosquitto libsystemd sqlite3])
dnl Versions 1.6 and 2 of libgpiod share almost no call.
PKG_CHECK_EXISTS([libgpiod >= 2], [have_libgpiod_2=yes], [have_libgpiod_2=no])
AS_IF([test "$have_libgpiod_2" = yes], [AC_DEFINE([HAVE_LIBGPIOD_2])])
AM_CONDITIONAL([HAVE_LIBGPIOD_2], [test "$have_libgpiod_2" = yes])
AC_CHECK_LIB([i2c], [i2c_smbus_access], [], [AC_MSG_ERROR([libi2c is needed (libi2c-dev)])])
AC_CHECK_LIB([edf], [edfopen_file_readonly], [], [AC_MSG_ERROR([EDFlib is needed (libedf-dev)])])
dnl Newer versions of EDFlib deprecate the older call.
AC_CHECK_FUNCS([edfwrite_annotation_utf8_hr])
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
PKG_CHECK_MODULES([UMOCKDEV], [umockdev-1.0 gobject-2.0], [have_umockdev=yes], [have_umockdev=no])
AM_CONDITIONAL([HAVE_UMOCKDEV], [test "$have_umockdev" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_ARG_WITH([systemd-unit-dir],
    [AS_HELP_STRING([--with-systemd-unit-dir=DIR], [the unit's place @<:@PREFIX/lib/systemd/system@:>@])],
    [], [with_systemd_unit_dir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdunitdir], [$with_systemd_unit_dir])
AC_ARG_WITH([udev-rules-dir],
    [AS_HELP_STRING([--with-udev-rules-dir=DIR], [the rule's place @<:@PREFIX/lib/udev/rules.d@:>@])],
    [], [with_udev_rules_dir='${prefix}/lib/udev/rules.d'])
AC_SUBST([udevrulesdir], [$with_udev_rules_dir])

dnl The programs look for their settings under /etc, so a system-wide installation puts them there.
AS_CASE([$prefix:$sysconfdir], [NONE:?{prefix}/etc | /usr:?{prefix}/etc | /usr/local:?{prefix}/etc],
    [sysconfdir=/etc])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

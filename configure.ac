AC_PREREQ([2.69])
AC_INIT([chainflow], [1.2.0])
AC_CONFIG_SRCDIR([include/chainflow.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: ${CFLAGS="-O3 -g"}
AC_PROG_CC
AM_PROG_AR
LT_INIT([pic-only])
AC_SYS_LARGEFILE

PKG_CHECK_MODULES([DEPS], [gsl >= 2.0 jansson >= 2.10 expat yaml-0.1 zlib])
AC_CHECK_HEADER([glpk.h], [], [AC_MSG_ERROR([GLPK is missing (Debian: libglpk-dev)])])
AC_CHECK_LIB([glpk], [glp_init_env], [:], [AC_MSG_ERROR([GLPK 4.61 or later is needed])])
AC_CHECK_HEADERS([suitesparse/amd.h amd.h], [have_amd=yes; break])
AC_CHECK_LIB([amd], [amd_order], [:], [have_amd=no])
AC_CHECK_LIB([ldl], [ldl_numeric], [:], [have_amd=no])
AS_IF([test "$have_amd" != yes],
  [AC_MSG_ERROR([SuiteSparse's AMD or LDL is missing (Debian: libsuitesparse-dev)])])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([iconv_open], [iconv])

# GLPK has no pkg-config file, so find what a static link needs beside it.
GLPK_STATIC_LIBS=
for library in colamd amd suitesparseconfig z ltdl gmp; do
  AC_CHECK_LIB([$library], [main], [GLPK_STATIC_LIBS="$GLPK_STATIC_LIBS -l$library"])
done
AC_SUBST([GLPK_STATIC_LIBS])

# HDF5 is loaded only when a run needs it, under the name that a link to it would record.
AC_ARG_WITH([hdf5], [AS_HELP_STRING([--without-hdf5], [neither read nor write OMX files])])
hdf5_library=
AS_IF([test "$with_hdf5" != no], [
  hdf5_module=hdf5
  PKG_CHECK_EXISTS([hdf5-serial], [hdf5_module=hdf5-serial])
  PKG_CHECK_MODULES([HDF5], [$hdf5_module], [:], [HDF5_CFLAGS= HDF5_LIBS=-lhdf5])
  HDF5_CFLAGS=$(echo " $HDF5_CFLAGS" | sed 's| -I/usr/include | |g; s/ -I/ -isystem /g')
  AC_MSG_CHECKING([for a shared HDF5, 1.10.3 or later])
  saved_cppflags=$CPPFLAGS saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $HDF5_CFLAGS" LIBS="$HDF5_LIBS $LIBS"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <hdf5.h>]], [[return H5Dwrite_chunk(0, 0, 0, 0, 0, 0);]])],
    [hdf5_library=$($OBJDUMP -p conftest$EXEEXT | sed -n 's/^ *NEEDED *\(libhdf5\)/\1/p' | sed q)])
  CPPFLAGS=$saved_cppflags LIBS=$saved_libs
  AC_MSG_RESULT([${hdf5_library:-no}])])
AS_IF([test -n "$hdf5_library"],
  [hdf5_folder=$(echo " $HDF5_LIBS" | sed -n 's/.* -L\([[^ ]]*\).*/\1/p')
   AC_DEFINE([HAVE_HDF5], [1], [OMX files can be read and written.])
   AC_DEFINE_UNQUOTED([HDF5_LIBRARY], ["$hdf5_library"], [The shared library to load.])
   AC_DEFINE_UNQUOTED([HDF5_FOLDER], ["${hdf5_folder:-/usr/lib}"], [Where else to look for it.])],
  [test "$with_hdf5" = yes], [AC_MSG_ERROR([HDF5 is missing (Debian: libhdf5-dev)])],
  [HDF5_CFLAGS= HDF5_LIBS=
   AC_MSG_NOTICE([without HDF5 (Debian: libhdf5-dev), OMX files cannot be read or written])])

# So is the AMPL Solver Library, by the command alone. It has no pkg-config file.
AC_ARG_WITH([asl], [AS_HELP_STRING([--without-asl], [read no .nl files])])
AC_ARG_VAR([ASL_CFLAGS], [C compiler flags that find the AMPL Solver Library's nlp.h])
asl_library=
AS_IF([test "$with_asl" != no], [
  : ${ASL_CFLAGS:="-isystem /usr/include/ampl-netlib-solvers"}
  AC_MSG_CHECKING([for a shared AMPL Solver Library])
  saved_cppflags=$CPPFLAGS saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $ASL_CFLAGS" LIBS="-lamplsolver $LIBS -lm"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <nlp.h>]], [[return (int)mqpcheckv_ASL(0, 0, 0, 0);]])],
    [asl_library=$($OBJDUMP -p conftest$EXEEXT | sed -n 's/^ *NEEDED *\(libamplsolver\)/\1/p')])
  CPPFLAGS=$saved_cppflags LIBS=$saved_libs
  AC_MSG_RESULT([${asl_library:-no}])])
AS_IF([test -n "$asl_library"],
  [AC_DEFINE_UNQUOTED([ASL_LIBRARY], ["$asl_library"], [The shared library to load.])],
  [test "$with_asl" = yes],
  [AC_MSG_ERROR([the AMPL Solver Library is missing (Debian: libamplsolver-dev)])],
  [ASL_CFLAGS=
   AC_MSG_NOTICE([without the AMPL Solver Library (Debian: libamplsolver-dev), .nl files cannot be read])])
AM_CONDITIONAL([HAVE_ASL], [test -n "$asl_library"])

# Loading the numerical libraries is a tenth of a small solve, so the command carries its own copies
# where archives exist. Expat, LibYAML and zlib stay shared, for the system's security updates.
AC_ARG_ENABLE([bundled-command],
  [AS_HELP_STRING([--disable-bundled-command], [link the command to shared libraries only])])
COMMAND_LIBS="$DEPS_LIBS -lglpk -lldl -lamd -lm"
AS_IF([test "$enable_bundled_command" != no], [
  AC_MSG_CHECKING([whether the command can carry the numerical libraries])
  bundled=
  for flag in $DEPS_LIBS -lglpk -lldl -lamd $GLPK_STATIC_LIBS -lm; do
    case $flag in
      -lexpat | -lyaml | -lz | -lm) ;;
      -l*) flag=-l:lib${flag#-l}.a ;;
    esac
    bundled="$bundled $flag"
  done
  saved_libs=$LIBS
  LIBS="$bundled $LIBS"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM(
      [[char glp_simplex(void), glp_mpl_read_model(void), amd_order(void), json_dumps(void),
            gsl_linalg_QRPT_decomp(void);]],
      [[return glp_simplex() + glp_mpl_read_model() + amd_order() + json_dumps() +
               gsl_linalg_QRPT_decomp();]])],
    [COMMAND_LIBS=$bundled; AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
  LIBS=$saved_libs])
AC_SUBST([COMMAND_LIBS])

AC_CACHE_CHECK([whether a function can be built for several vector widths], [cf_cv_target_clones],
  [AC_LINK_IFELSE(
    [AC_LANG_PROGRAM(
      [[__attribute__((target_clones("avx512f", "avx2", "default")))
        static int twice(int x) { return 2 * x; }]],
      [[return twice(0);]])],
    [cf_cv_target_clones=yes], [cf_cv_target_clones=no])])
AS_IF([test "$cf_cv_target_clones" = yes],
  [AC_DEFINE([HAVE_TARGET_CLONES], [1], [Functions can be built for several vector widths.])])

# OpenMP's vector hints alone, which need no runtime.
saved_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -fopenmp-simd"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int unused;]])], [AC_SUBST([SIMD_CFLAGS], [-fopenmp-simd])])
CFLAGS=$saved_cflags

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

# Peers, for `make bench` alone.
PKG_CHECK_MODULES([IPOPT], [ipopt], [have_ipopt=yes], [have_ipopt=no])
AM_CONDITIONAL([HAVE_IPOPT], [test "$have_ipopt" = yes])
PKG_CHECK_MODULES([NLOPT], [nlopt], [have_nlopt=yes], [have_nlopt=no])
AM_CONDITIONAL([HAVE_NLOPT], [test "$have_nlopt" = yes])

AC_CONFIG_FILES([Makefile chainflow.pc])
AC_OUTPUT

# `cpack` makes one Debian package of all that is installed.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wcl project")
set(CPACK_PACKAGE_DESCRIPTION "The wcl program, and the libraries and headers for C and C++.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Only a program that links libwcl.a needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libmd-dev, libre2-dev, libsimdjson-dev, libutf8proc-dev, libyaml-dev")
include(CPack)

# shellcheck shell=bash
# Sourced by this binding's scripts. It puts libwcl among the resources of the jar.
# shellcheck source=bindings/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

install_packages jvm
copy_changed "$engine/libwcl.so" "native/linux-$(uname -m | tr _ -)/libwcl.so"
copy_licences native/META-INF/licenses

maven() {
  MAVEN_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${MAVEN_OPTS:-}" mvn --batch-mode --quiet \
    -Dmaven.wagon.http.retryHandler.class=standard -Dmaven.wagon.http.serviceUnavailableRetryStrategy.class=standard "$@"
}

# Beside the jar goes JNA's, which it needs, for programs that are built without Maven.
copy_jars() {
  cp "target/wcl-$version.jar" target/dependency/jna-*.jar "$dist"
  say "wrote $dist/wcl-$version.jar"
}

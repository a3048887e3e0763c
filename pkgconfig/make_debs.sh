#!/bin/sh
# make_debs.sh FOLDER NAME VERSION
#
# Splits the installation in FOLDER/staged into three Debian packages, which it leaves in FOLDER:
# the shared library, the development files and the command. `make deb` runs it.
set -eu
umask 022
cd "$1"
name=$2 version=$3
library=lib$name${version%%.*}
libdir=usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
architecture=$(dpkg-architecture -qDEB_HOST_ARCH)
maintainer=${DEBFULLNAME:-The libpdwg project}${DEBEMAIL:+ <$DEBEMAIL>}
for_static_linking='gfortran, libexpat1-dev, liblapacke-dev, libopenblas-dev, libscotch-dev, zlib1g-dev'

# take PACKAGE PATH...  moves staged files into a package, and gives it the licences.
take() {
    package=$1
    shift
    mkdir -p "$package/DEBIAN" "$package/usr/share/doc/$package"
    cp staged/usr/share/doc/"lib$name"/* "$package/usr/share/doc/$package"
    mv "$package/usr/share/doc/$package/LICENSE" "$package/usr/share/doc/$package/copyright"
    for path in "$@"; do
        mkdir -p "$package/$(dirname "$path")"
        mv "staged/$path" "$package/$path"
    done
}

# The packages of the shared libraries that the file $1 needs.
needs() {
    dpkg-shlibdeps -O "$1" 2>shlibdeps.log | sed -n 's/^shlibs:Depends=//p' | grep . ||
        { cat shlibdeps.log >&2 && return 1; }
}

# pack PACKAGE SECTION DEPENDS WHAT [FIELD]
pack() {
    sed '/^$/d' >"$1/DEBIAN/control" <<CONTROL
Package: $1
Source: lib$name
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$1" | cut -f1)
Section: $2
Priority: optional
Depends: $3
${5:-}
Description: solver for elliptic equations in non-divergence form - $4
 libpdwg solves a:D2u + b.grad u + c u = f, where a may jump, by the primal-dual
 weak Galerkin method on 2D and 3D meshes of any cell shape.
CONTROL
    (cd "$1" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
    dpkg-deb --root-owner-group -Zgzip --build "$1" "$1_${version}_$architecture.deb" >/dev/null
    rm -r "$1"
    echo "$PWD/$1_${version}_$architecture.deb"
}

mkdir -p debian && : >debian/control # dpkg-shlibdeps insists on it
strip --strip-unneeded "staged/usr/bin/$name" "staged/$libdir/lib$name.so.$version"
strip --strip-debug "staged/$libdir/lib$name.a"
gzip -9n "staged/usr/share/man/man1/$name.1"

take "$library" "$libdir/lib$name.so.$version" "$libdir/lib$name.so.${version%%.*}"
echo "lib$name ${version%%.*} $library (>= ${version%.*})" >"$library/DEBIAN/shlibs"
echo 'activate-noawait ldconfig' >"$library/DEBIAN/triggers"
depends=$(needs "$library/$libdir/lib$name.so.$version")
pack "$library" libs "$depends" 'shared library'

take "$name" usr/bin usr/share/man
depends=$(needs "$name/usr/bin/$name")
pack "$name" math "$depends" 'command'

take "lib$name-dev" usr/include usr/lib
pack "lib$name-dev" libdevel "$library (= $version), libc6-dev" 'development files' \
    "Suggests: $for_static_linking"

rm -r staged debian shlibdeps.log

"""Each function packs the bundle for one system, and gives the file that it made."""

import os
import platform
import shutil
from collections.abc import Callable
from pathlib import Path

from icons import ICON
from launch import install_packages
from product import BUILD, BUNDLE, DIST, NOTICES, PACKAGING, ROOT, VERSION, output_of, run


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def _kilobytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in _files_in(folder)) // 1024


def portable_archive() -> Path:
    path = DIST / f"ppgui-{VERSION}-linux-{platform.machine()}.tar.xz"
    run("tar", "--owner=0", "--group=0", "--use-compress-program=xz -T0", "-cf", path, BUNDLE.name, folder=DIST)
    return path


def _system_libraries(tree: Path) -> str:
    """The packages, with their least versions, that the programs and libraries in `tree` link against."""
    binaries = [path for path in _files_in(tree) if ".so" in path.suffixes or path.name == "ppgui"]
    (BUILD / "debian").mkdir()
    (BUILD / "debian" / "control").write_text("Source: ppgui\n\nPackage: ppgui\nArchitecture: any\n")
    places = [f"-l{folder}" for folder in sorted({path.parent for path in binaries if path.name.startswith("lib")})]
    found = output_of("dpkg-shlibdeps", "-O", "--warnings=0", "--ignore-missing-info", *places, *binaries, folder=BUILD)
    return found.removeprefix("shlibs:Depends=")


def debian_package() -> Path | None:
    if not shutil.which("dpkg-deb"):
        return None
    install_packages(["dpkg-dev"])
    tree, architecture = BUILD / "package", output_of("dpkg", "--print-architecture")
    shutil.copytree(BUNDLE, tree / "usr/lib/ppgui", symlinks=True)
    for source, target in (
        (PACKAGING / "linux/ppgui.desktop", "applications/ppgui.desktop"),
        (PACKAGING / "linux/ppgui.xml", "mime/packages/ppgui.xml"),
        (ICON, "icons/hicolor/scalable/apps/ppgui.svg"),
        (BUILD / "ppgui.png", "icons/hicolor/256x256/apps/ppgui.png"),
        (ROOT / "LICENSE", "doc/ppgui/copyright"),
    ):
        (tree / "usr/share" / target).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / "usr/share" / target)
    (tree / "usr/share/doc/ppgui" / NOTICES.name).symlink_to(f"../../../lib/ppgui/{NOTICES.name}")
    (tree / "usr/bin").mkdir()
    for program in ("ppgui", "ppgui-window"):
        (tree / "usr/bin" / program).symlink_to(f"../lib/ppgui/{program}")
    (tree / "DEBIAN").mkdir()
    control = (PACKAGING / "linux/control").read_text(encoding="utf-8")
    (tree / "DEBIAN/control").write_text(
        control.format(
            version=VERSION, architecture=architecture, size=_kilobytes(tree), libraries=_system_libraries(tree)
        )
    )
    run("chmod", "-R", "u=rwX,go=rX", tree)
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, path := DIST / f"ppgui_{VERSION}_{architecture}.deb")
    return path


def removal_script(bundle: Path) -> str:
    """NSIS lines that name each installed file, so that nothing of the user's is removed with them."""

    def place(path: Path) -> str:
        return "$INSTDIR\\" + "\\".join(path.relative_to(bundle).parts).replace("$", "$$")

    deepest_first = sorted(bundle.rglob("*"), reverse=True)
    return "".join(f'{"RMDir" if path.is_dir() else "Delete"} "{place(path)}"\n' for path in deepest_first)


def windows_installer() -> Path:
    (removal := BUILD / "removal.nsh").write_text(removal_script(BUNDLE), encoding="utf-8-sig")
    path = DIST / f"ppgui-{VERSION}-windows-setup.exe"
    values = {"VERSION": VERSION, "BUNDLE": BUNDLE, "ICON": BUILD / "ppgui.ico", "REMOVAL": removal, "OUTPUT": path}
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS", "makensis.exe")
    if not (compiler := shutil.which("makensis") or shutil.which(usual_place)):
        raise FileNotFoundError("NSIS is not installed. The program in dist/ppgui works without it.")
    defined = [f"-D{name}={value}" for name, value in (values | {"KILOBYTES": _kilobytes(BUNDLE)}).items()]
    run(compiler, "-V2", "-WX", *defined, PACKAGING / "windows" / "ppgui.nsi")
    return path


def disk_image() -> Path:
    (stage := BUILD / "image").mkdir()
    run("ditto", DIST / "ppgui.app", application := stage / "ppgui.app")
    for notice in (NOTICES.name, "LICENSE.txt"):
        shutil.copyfile(BUNDLE / notice, application / "Contents/Resources" / notice)
    # Adding files broke the seal. "-" signs with no certificate.
    run(
        "codesign",
        "--force",
        "--deep",
        "--sign",
        "-",
        "--entitlements",
        PACKAGING / "macos/entitlements.plist",
        application,
    )
    (stage / "Applications").symlink_to("/Applications")
    path = DIST / f"ppgui-{VERSION}-macos-{platform.machine()}.dmg"
    run("hdiutil", "create", "-volname", "ppgui", "-srcfolder", stage, "-format", "ULMO", path)
    return path


INSTALLERS: dict[str, list[Callable[[], Path | None]]] = {
    "linux": [debian_package, portable_archive],
    "win32": [windows_installer],
    "darwin": [disk_image],
}

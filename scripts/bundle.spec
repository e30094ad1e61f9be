# PyInstaller's recipe, run by scripts/bundle in an environment where the wheel is installed.
from importlib.metadata import distribution

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

# The wheel says what ships. Commands and workspaces are imported by name, which PyInstaller cannot follow.
wheel = distribution("tailwright")
shipped = [
    file
    for file in wheel.files
    if file.parts[0] != ".." and not file.parts[0].endswith(".dist-info") and file.suffix != ".pyc"
]
modules = [
    ".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in shipped if file.suffix == ".py"
]
data = [(str(file.locate()), str(file.parent)) for file in shipped if file.suffix != ".py"]

# The theme finds one font through QtAwesome's metadata; studies and workbooks record the other two versions.
data += collect_data_files("qtawesome", includes=["fonts/materialdesignicons6*"])
for name in ("qtawesome", "numpy", "scipy"):
    data += copy_metadata(name)

analysis = Analysis(
    [str(wheel.locate_file("main.py"))], datas=data, hiddenimports=modules, excludes=["tkinter"]
)
archive = PYZ(analysis.pure)
# On Windows a program has a console or has none, so there is one of each, as in the wheel.
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False)
    for name, console in (("tailwright", True), ("tailwright-window", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="tailwright", upx=False)

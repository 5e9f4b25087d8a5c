"""Build the package from settings.ini, which nbdev reads too."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import find_packages, setup

parser = ConfigParser()
parser.read("settings.ini", encoding="utf-8")
settings = parser["DEFAULT"]
extras = {
    name.removesuffix("_requirements"): listed.split()
    for name, listed in settings.items()
    if name.endswith("_requirements")
}
extras["dev"] += extras["dask"]
extras["lab"] += extras["dev"]  # the notebooks hold their own tests

# The pages that users download read these tables: see core.benchmarks.
TABLES = "rksh_nb.benchmark_results"

setup(
    name=settings["lib_name"],
    version=settings["version"],
    description=settings["description"],
    long_description=Path("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    keywords=settings["keywords"],
    author=settings["author"],
    license="MIT",
    python_requires=f">={settings['min_python']}",
    packages=[*find_packages(include=["rksh_nb", "rksh_nb.*"]), TABLES],
    package_dir={"rksh_nb": "rksh_nb", TABLES: "benchmarks/results"},
    package_data={
        "rksh_nb": ["py.typed"],
        "rksh_nb.inference": ["surface.json"],
        TABLES: ["*.csv"],
    },
    install_requires=settings["requirements"].split(),
    extras_require=extras,
    entry_points={"console_scripts": settings["console_scripts"].split()},
)

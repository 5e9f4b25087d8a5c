#!/bin/sh
# Install from a wheel, then from a git URL, and run the main job outside the checkout each time.
set -eu
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH PYTHONDONTWRITEBYTECODE NUMBA_CACHE_DIR

# A snapshot, so that uncommitted work is tested too and the checkout need not be a repository.
git init -q --bare source.git
snapshot() { git -C "$checkout" --git-dir="$scratch/source.git" --work-tree=. "$@"; }
snapshot add -A
snapshot -c user.name=test -c user.email= -c commit.gpgsign=false commit -q --no-verify -m Snapshot
git clone -q source.git source

python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
python -m venv venv

for package in dist/*.whl "git+file://$scratch/source.git"; do
    echo "Installing $package"
    venv/bin/python -m pip install -q --no-compile "$package"
    mkdir job
    (cd job && ../venv/bin/rksh demo && ../venv/bin/python -I "$checkout/tools/installed_job.py")
    venv/bin/python -m pip uninstall -q -y rksh_nb
    rm -r job
done

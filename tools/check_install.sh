#!/bin/sh
# Install from a git URL, then from a wheel, and run the main job outside the checkout each time.
# Then add what the site tells its readers to install, and run the pages that they download.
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

wheel=$(echo dist/*.whl)
for package in "git+file://$scratch/source.git" "$wheel"; do
    echo "Installing $package"
    venv/bin/python -m pip uninstall -qq -y rksh_nb
    venv/bin/python -m pip install -q --no-compile "$package"
    mkdir job
    (cd job && ../venv/bin/rksh demo && ../venv/bin/python -I "$checkout/tools/installed_job.py")
    rm -r job
done

run_pages() {
    venv/bin/python -m pip install -q "${wheel}[$1]"
    (cd "$checkout" && python tools/run_downloads.py "$scratch/venv/bin/python" --only "$2")
}
run_pages book whole
run_pages dask pasted # the guides name this extra where they show a cluster

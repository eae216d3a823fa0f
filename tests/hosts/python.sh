# pytest, in the environment build/python-NAME that ./run has made. The third argument is NAME.
. "$(dirname "$0")/../install/common.sh"

python=$build_dir/python-$3/bin/python
[[ -x $python ]] || { echo "SKIPPED: there is no $python" && exit 77; }
PYTHONPATH=$build_dir/python PYTHONPYCACHEPREFIX=$build_dir/pycache MPLCONFIGDIR=$build_dir/python-$3/matplotlib \
  MPLBACKEND=agg "$python" -m pytest -q -p no:cacheprovider "$source_dir/python/tests"

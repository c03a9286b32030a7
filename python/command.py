#!python
"""pip installs this as `giveway`. It starts the command in the package, without importing that."""

import os
import signal
import sys
from importlib.util import find_spec

# After `pip install -e` the package has two folders, and one of them has what was built.
package = find_spec("giveway")
folders = (package and package.submodule_search_locations) or []
commands = list(filter(os.path.exists, (os.path.join(f, "lib", "giveway") for f in folders)))
if not commands:
    sys.exit("giveway: the Python package is missing; install it again with pip")
for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(ignored_by_python, signal.SIG_DFL)
os.execv(commands[0], ["giveway", *sys.argv[1:]])

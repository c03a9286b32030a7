#!python
"""pip installs this as `giveway`. It starts the command in the package, without importing that."""

import os
import signal
import sys
from importlib.util import find_spec

package = find_spec("giveway")
if package is None or package.origin is None:
    sys.exit("giveway: the Python package is missing; install it again with pip")
for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(ignored_by_python, signal.SIG_DFL)
command = os.path.join(os.path.dirname(package.origin), "lib", "giveway")
os.execv(command, ["giveway", *sys.argv[1:]])

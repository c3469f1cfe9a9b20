import sys

from ppgui.cli.main import main

sys.exit(main())

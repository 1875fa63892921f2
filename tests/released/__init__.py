"""What a release must keep.

- The interface. `interface.json` lists the released flags, JSON keys, CSV columns, finding codes and Python names,
  and a test fails if one goes. `python -m tests.released.interface` adds the new ones at a release.
- Files. This folder has files of each released format, with stored results. They are never edited: a later version
  reads them unchanged, or through a tested migration.
- Reports. `verify` must hold on the reports here, or name the corrected result from `commands/verify/corrected.py` that
  explains the change. So a report's record, its check code and the names of its marked figures
  (`render/report/seal.py`, `commands/run/checkable.py`) may be added to, but not changed.
- No traceback, hang or NaN. `python -m tests.benchmarks.mutation` runs the commands on 100,000 spoilt files.
"""

"""The parts of `.ci/try_windows.py`: Wine itself, the project's cases, and the checks that only Windows needs."""

import os

# As in the command: the matrices are tiny, and threads in each worker would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

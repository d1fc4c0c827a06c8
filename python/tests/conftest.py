def pytest_addoption(parser):
    parser.addoption("--programs", type=int, default=150, help="how many random programs of each kind to run")

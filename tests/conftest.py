import risktheory as rt


def pytest_make_parametrize_id(val):
    return repr(val) if isinstance(val, rt.Distribution) else None

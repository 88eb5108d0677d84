"""The four headline tests on the 14 Nelson-Plosser series, then one result in full."""

import unitroot_models as ur

data = ur.datasets.load_nelson_plosser()
tests = {
    "ADF coefficient": ur.ADFCoefficient,
    "DF-GLS": ur.DFGLS,
    "Point optimal": ur.ERSPointOptimal,
    "Trend slope": ur.RobustTrendSlope,
}
results = {name: test.fit_many(data, trend="ct") for name, test in tests.items()}
print(ur.compare(results, layout="wide"))
print()
print(ur.QDDetrendedADF(data["realgnp"], trend="ct").fit().summary())

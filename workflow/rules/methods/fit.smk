# Known signatures, fitted to each sample.


FIT = {
    "script": ROOT / "scripts/fit_catalogue.py",
    "inputs": {"catalogue": given("signatures", "allowed", "atlas")},
    "outputs": tables("unusual"),
}


include: "../signatures/fit.smk"

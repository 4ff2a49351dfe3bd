channels: [conda-forge]
dependencies:
  - grpcio=1.78.1
  - grpcio-status=1.78.1
  - mypy=1.20.0
  - openjdk=17.0.18
  - pandas=3.0.6
  - postgresql=18.6
  - pyarrow=24.0.0
  - pyspark=4.1.2
  - python=3.12
  - r-base=4.6.1
  - ruff=0.16.9
  - statsmodels=0.15.0
  - zstandard=0.25.0

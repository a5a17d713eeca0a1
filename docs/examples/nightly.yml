# A nightly run over four GitHub Actions runners. Copy it to .github/workflows.
name: nightly
on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: make build
      # The run's number is the same for every shard, and new each night.
      - run: bin/egse nightly --seed ${{ github.run_number }} --shard ${{ matrix.shard }}/4 --out night-${{ matrix.shard }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: night-${{ matrix.shard }}
          path: night-${{ matrix.shard }}

  merge:
    needs: shard
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: make build
      - uses: actions/download-artifact@v4
      - run: bin/egse nightly merge night-* --out nightly.json
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: nightly
          path: nightly.json

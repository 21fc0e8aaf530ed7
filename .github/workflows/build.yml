name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"

      # With this system's compiler, or on Windows with Zig's. The steps below test and pack these.
      - name: Compile the loops, and make a wheel of the Python package
        run: python -m pip wheel --no-deps --wheel-dir dist .

      - name: Test, build and self-test on Linux
        if: runner.os == 'Linux'
        run: |
          .ci/run
          .venv/bin/python -m scripts.wheels

      - name: Test, build and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          scripts/test --version
          # pip prefers NumPy's and SciPy's wheels for macOS 14, and the program is for 13 too.
          .venv/bin/pip download --no-deps --only-binary=:all: -c constraints.txt \
            --platform "macosx_13_0_$(uname -m)" -d "$RUNNER_TEMP/wheels" numpy scipy
          .venv/bin/pip install --no-deps --force-reinstall "$RUNNER_TEMP"/wheels/*.whl
          scripts/test -q
          scripts/build
          .venv/bin/python -m scripts.try_packages

      - name: Test, build and self-test on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          choco install nsis --no-progress -y
          scripts\test.cmd -q
          scripts\build.cmd
          .venv\Scripts\python.exe -m scripts.try_packages

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: |
            dist/*-setup.exe
            dist/*.zip
            dist/*.dmg
            dist/*.tar.xz
            dist/*.whl
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: packages
          merge-multiple: true
      - name: Attach the packages to a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1 || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" packages/* --clobber

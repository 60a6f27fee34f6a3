name: Test, build and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

# One run at a time for each branch, from its start to its deployment.
concurrency: ${{ github.workflow }}-${{ github.ref }}

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      PRODSPLIT_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      PRODSPLIT_COLAB_BRANCH: notebooks
      PRODSPLIT_TOP95: ${{ github.workspace }}/../top95.txt
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # some tests read earlier releases
      - uses: actions/setup-python@v6
        with:
          # Colab's, the newest, and last the oldest, which becomes python3.
          python-version: |
            3.13
            3.14
            3.11
          cache: pip
      - name: Fetch top95, which the tests read from outside the checkout
        run: >-
          curl --fail --silent --show-error --output "$PRODSPLIT_TOP95"
          https://raw.githubusercontent.com/norvig/pytudes/414fe258a4181c2a819959d9a29bfcbe4c4b19c7/py/sudoku-top95.txt
      - run: .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/_sources

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      # Runs need not start in the order of their commits, and an old one can be started again by hand.
      - name: Is this still the newest commit?
        id: newest
        run: |
          tip=$(git ls-remote --exit-code origin "$GITHUB_REF")
          if [ "${tip%%[[:space:]]*}" = "$GITHUB_SHA" ]; then echo "is=true" >> "$GITHUB_OUTPUT"; fi
      - if: steps.newest.outputs.is
        id: deployment
        uses: actions/deploy-pages@v5
      # Colab opens notebooks from a branch. These copies know where to install the library from.
      - if: steps.newest.outputs.is
        run: git switch --orphan notebooks
      - if: steps.newest.outputs.is
        uses: actions/download-artifact@v8
        with:
          name: notebooks
      - if: steps.newest.outputs.is
        run: |
          git add --all
          git -c user.name=workflow -c user.email=workflow@localhost commit --message "Notebooks of $GITHUB_SHA"
          git push --force origin notebooks

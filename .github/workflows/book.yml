# Runs the checks and publishes the book. This workflow has not been run on GitHub.
# To publish, set Settings > Pages > Source to "GitHub Actions".
name: Book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
      # The checks leave behind the very site that they checked.
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
          include-hidden-files: true  # or .nojekyll is left out

  publish:
    if: github.event_name == 'push'
    needs: check
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

name: CI

on: [push, pull_request]

jobs:
  wheels:
    runs-on: ubuntu-24.04
    container:
      image: python:3.12-bookworm
      # For the test that makes network namespaces.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  colcon:
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        distro: [humble, jazzy, kilted]
    container: ros:${{ matrix.distro }}-ros-base
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/oddic_ros
      - name: Install the dependencies
        run: |
          apt-get update
          rosdep update --rosdistro ${{ matrix.distro }}
          rosdep install --from-paths src --ignore-src --rosdistro ${{ matrix.distro }} -y
      - name: Build and test
        run: |
          source /opt/ros/${{ matrix.distro }}/setup.bash
          colcon build
          source install/setup.bash
          colcon test --python-testing pytest --event-handlers console_direct+
          colcon test-result --verbose

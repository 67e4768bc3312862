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
        distro: [humble, jazzy, kilted, lyrical]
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
          colcon test --return-code-on-test-failure --event-handlers console_direct+
          colcon test-result --verbose
      - name: Add what oddic analyse needs, as the manual says
        run: |
          source install/setup.bash
          apt-get install -y python3-venv
          python3 -m venv --system-site-packages ~/oddic_env
          ~/oddic_env/bin/pip install rosbags mcap
          ~/oddic_env/bin/python -m oddic_ros analyse src/oddic_ros/test/formats/bag_v1

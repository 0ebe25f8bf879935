"""Builds an example that gets the last commit of wcl through FetchContent. That compiles the library once more, so only
scripts/check-install runs this.
"""

from embedding import check_example, copy_example, run


def test_fetch_content(root, folder):
    commit = run("git", "rev-parse", "HEAD", cwd=root).strip()
    copy_example("embed-c", folder, {"find_package(wcl 1 REQUIRED)": f"""include(FetchContent)
        FetchContent_Declare(wcl GIT_REPOSITORY {root.as_uri()} GIT_TAG {commit})
        FetchContent_MakeAvailable(wcl)
        add_subdirectory(cpp)"""})
    (folder / "cpp").mkdir()
    copy_example("embed-cpp", folder / "cpp", {"find_package(wcl 1 REQUIRED)": ""})
    run("cmake", "-S", folder, "-B", folder / "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Debug",
        "-DCMAKE_CXX_FLAGS_DEBUG=-O0")
    run("cmake", "--build", folder / "build", "--parallel", "2")
    check_example("embed-c", folder / "build/embed-c")
    check_example("embed-cpp", folder / "build/cpp/embed-cpp")

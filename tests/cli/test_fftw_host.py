"""The library shares FFTW with a host program, as docs/library.md says."""

from harness import BUILD, ROOT, launcher, shell


def test_a_host_may_clean_up_keep_wisdom_and_plan_from_threads():
    source = ROOT / "tests/embed/fftw_host.cpp"
    folders = [f"-I{ROOT / 'src/include'}", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}"]
    libraries = ["-lringwalk", "-lfftw3_mpi", "-lfftw3", "-pthread"]
    shell(
        ["mpicxx", "-std=c++20", "-DOMPI_SKIP_MPICXX", source, *folders, *libraries, "-o", "host"]
    )
    for arguments in ([], ["threads"]):
        assert shell([*launcher(2), "./host", *arguments]).stdout.count("all hold") == 2

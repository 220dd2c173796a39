"""An installed copy runs the demo, far from the checkout. It borrows only its dependencies from this environment."""

import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.demo import Demo
from tests.environment import ROOT, find, for_a_command


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, env=for_a_command(), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    return next(source.glob("dist/*.whl"))


def git_url(source):
    git = find("git", "git")
    run(git, "init", cwd=source)
    run(git, "add", ".", cwd=source)
    run(git, "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "All", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_serves_its_pages_and_static_files(tmp_path, package):
    source = shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "__pycache__", "dist", "tests")
    )
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    python, [packages] = home / "bin" / "python", home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--disable-pip-version-check"]
    run(python, "-m", "pip", "install", *offline, package(source), cwd=tmp_path)
    shutil.rmtree(source)
    assert run(python, "-c", "import offers; print(offers.__file__)", cwd=tmp_path).startswith(str(home))

    with Demo(tmp_path, [home / "bin" / "semportal"]) as demo:
        pages = demo.get("/sign-in/").text + demo.get("/api/v1/docs/").text
        files = {
            *re.findall(r'"(/static/[^"]+)"', pages),
            "/static/vendor/uplot/uPlot.iife.min.js",
            "/static/js/editor.js",
        }
        assert "/static/css/base.css" in files
        assert {file: demo.get(file).status_code for file in files} == dict.fromkeys(files, 200)
        assert demo.once_accepted(demo.approve_an_offer())["transaction_id"]

"""The GitHub workflow, as far as it can be tried without GitHub."""

import os
import subprocess

import yaml

from support import ROOT

WORKFLOW = yaml.safe_load((ROOT / ".github" / "workflows" / "book.yml").read_text(encoding="utf-8"))
CHECKOUT, GUARD, *PUBLISHING = WORKFLOW["jobs"]["publish"]["steps"]


def test_runs_take_turns_and_every_job_has_a_time_limit():
    assert "github.ref" in WORKFLOW["concurrency"]
    assert all(job["timeout-minutes"] for job in WORKFLOW["jobs"].values())


def test_nothing_can_be_written_but_behind_the_guard():
    assert [name for name, job in WORKFLOW["jobs"].items() if "permissions" in job] == ["publish"]
    assert PUBLISHING and all(step["if"] == f"steps.{GUARD['id']}.outputs.is" for step in PUBLISHING)


def test_the_guard_passes_the_newest_commit_alone(tmp_path):
    def git(*arguments):
        identity = "-c", "user.name=test", "-c", "user.email=test@localhost"
        return subprocess.check_output(["git", *identity, *arguments], cwd=tmp_path, text=True).strip()

    def verdict(commit):
        output = tmp_path / commit
        output.touch()
        variables = {"GITHUB_REF": "refs/heads/main", "GITHUB_SHA": commit, "GITHUB_OUTPUT": str(output)}
        subprocess.run(["bash", "-ec", GUARD["run"]], cwd=tmp_path, env=os.environ | variables, check=True)
        return output.read_text()

    git("init", "--quiet", "--initial-branch=main")
    git("remote", "add", "origin", str(tmp_path))
    for message in ("older", "newer"):
        git("commit", "--quiet", "--allow-empty", "--message", message)
    assert [verdict(commit) for commit in git("rev-list", "HEAD").split()] == ["is=true\n", ""]

"""The Slurm backend, against a real cluster of one node on loopback."""

import ipaddress
import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest
from harness import iterations_in, thaw_after, until
from programs import BUILD, MAXCUT, MAXCUT_OPTIMUM, PATIENCE, SYMCONE, output_of, run

CONFIGURATION = """
ClusterName=test
SlurmctldHost={node}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmctldLogFile={home}/slurmctld.log
SlurmdLogFile={home}/slurmd.log
TmpFS={home}
MailProg=/bin/true
PrologSlurmctld={home}/prolog
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=pmix
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=50
KillWait=2
NodeName={node} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=all Nodes={node} Default=YES State=UP
"""

# A job is CONFIGURING for as long as the file `boot` is there.
PROLOG = "#!/bin/sh\nwhile [ -e {home}/boot ]; do /bin/sleep 0.1; done\n"


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return a.getsockname()[1], b.getsockname()[1]


@pytest.fixture(scope="module")
def cluster():
    """The environment in which Slurm's commands reach this cluster, and no other."""
    if os.geteuid() != 0 or not all(map(shutil.which, ["munged", "slurmctld", "slurmd"])):
        pytest.skip("needs root, munged, slurmctld and slurmd")
    # The daemons listen on the address of the machine's name.
    if not ipaddress.ip_address(socket.gethostbyname(socket.gethostname())).is_loopback:
        pytest.skip("the machine's name does not stand for a loopback address")
    node = socket.gethostname().partition(".")[0]
    # A short path, as a socket needs.
    with tempfile.TemporaryDirectory(prefix="slurm") as folder:
        home = Path(folder)
        home.chmod(0o755)
        (home / "key").write_bytes(os.urandom(128))
        (home / "key").chmod(0o600)
        (home / "conf").write_text(CONFIGURATION.format(node=node, home=home, ports=free_ports()))
        (home / "prolog").write_text(PROLOG.format(home=home))
        (home / "prolog").chmod(0o755)
        ours = ("SLURM", "SBATCH", "SQUEUE", "SCANCEL")
        env = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        env |= {
            "SLURM_CONF": str(home / "conf"),
            "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_mpi_yield_when_idle": "1",
        }
        munged = ["munged", "--foreground", f"--socket={home}/munge.socket"]
        munged += [f"--{kind}-file={home}/{kind}" for kind in ("key", "pid", "seed")]
        daemons = [subprocess.Popen(munged, env=env)]

        def is_up():
            assert all(daemon.poll() is None for daemon in daemons)
            return run("sinfo", "--noheader", "--format=%T", env=env).stdout == "idle\n"

        try:
            until(lambda: (home / "munge.socket").exists() or daemons[0].poll())
            daemons += [subprocess.Popen([name, "-D"], env=env) for name in ("slurmctld", "slurmd")]
            until(is_up)
            yield env
            output_of("scancel", "--me", env=env)
            until(lambda: not output_of("squeue", "--noheader", env=env))
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(PATIENCE)


def slurm_jobs(cluster, job, fields):
    flags = ["--noheader", "--states=all", f"--name=symcone-{job}", f"--format={fields}"]
    return output_of("squeue", *flags, env=cluster).splitlines()


def test_jobs_run_wait_resume_and_are_cancelled(serve, cluster, slow):
    server = serve("--backend", "slurm", "--threads", 2, "--memory-limit", "3G", env=cluster)
    large = server.submit(slow[0], threads=1)
    solver = server.freeze(large)
    waiting, withdrawn = server.submit(MAXCUT, time_limit=60), server.submit(MAXCUT)
    until(lambda: slurm_jobs(cluster, withdrawn, "%T") == ["PENDING"])
    assert server.get(f"jobs/{withdrawn}")["state"] == "queued"

    server.stop()
    server.start()
    server.call("POST", f"jobs/{withdrawn}/cancel")
    assert server.wait(withdrawn)["state"] == "cancelled"
    assert slurm_jobs(cluster, withdrawn, "%T") == ["CANCELLED"]
    os.kill(solver, signal.SIGKILL)

    assert "optimal" in output_of(SYMCONE, "submit", "--server", server.url, "--fetch", waiting)
    server.assert_solved(waiting, MAXCUT_OPTIMUM)
    assert slurm_jobs(cluster, waiting, "%T %C %l") == ["COMPLETED 2 3:00"]
    server.assert_solved(large, slow[1])
    server.assert_resumed(large)
    assert len(slurm_jobs(cluster, large, "%T")) == 2


def test_a_job_runs_once_however_long_its_node_takes(serve, cluster):
    hiding = {"SQUEUE_PARTITION": "absent", "SQUEUE_NAMES": "other", "SCANCEL_PARTITION": "absent"}
    flags = ["--backend", "slurm", "--memory-limit", "1G"]
    server = serve(*flags, env=cluster | hiding)
    boot = Path(cluster["SLURM_CONF"]).with_name("boot")
    boot.touch()
    try:
        job, withdrawn = server.submit(MAXCUT), server.submit(MAXCUT)
        until(lambda: all("CONFIGURING" in slurm_jobs(cluster, j, "%T") for j in (job, withdrawn)))
        # To withdraw one job, the server has to look at both.
        server.call("POST", f"jobs/{withdrawn}/cancel")
        until(lambda: "CONFIGURING" not in slurm_jobs(cluster, withdrawn, "%T"))
    finally:
        boot.unlink()
    assert server.wait(withdrawn)["state"] == "cancelled"
    server.assert_solved(job, MAXCUT_OPTIMUM)
    assert slurm_jobs(cluster, job, "%T") == ["COMPLETED"]
    assert iterations_in(server.get(f"jobs/{job}/log")).count(1) == 1


def test_a_job_that_slurm_refuses_fails_with_its_words(serve, cluster):
    server = serve("--backend", "slurm", env=cluster | {"SBATCH_PARTITION": "absent"})
    assert "invalid partition" in server.wait(server.submit(MAXCUT))["message"]


@pytest.mark.skipif(not (BUILD / "bin/symcone-mpi").exists(), reason="built without MPI")
def test_jobs_on_two_ranks(serve, cluster, slow):
    server = serve("--backend", "slurm", "--ranks", 2, "--memory-limit", "1G", env=cluster)
    job = server.submit(slow[0], ranks=2)
    os.kill(server.freeze(job), signal.SIGKILL)
    server.assert_solved(job, slow[1])
    server.assert_resumed(job)
    assert slurm_jobs(cluster, job, "%C") == ["2", "2"]
    assert "on 2 ranks" in server.get(f"jobs/{job}/log")

    job = server.submit(slow[0], ranks=2)
    rank = server.freeze(job)
    server.call("POST", f"jobs/{job}/cancel")
    thaw_after(signal.SIGINT, rank)
    ended = server.wait(job)
    assert (ended["state"], ended["status"]) == ("cancelled", "interrupted")


@pytest.mark.skipif(not (BUILD / "bin/symcone-mpi").exists(), reason="built without MPI")
def test_neither_an_error_of_srun_nor_sigterm_ends_a_job(serve, cluster, slow, tmp_path):
    # The first step asks for more than the job has, and so srun exits with its own code 1.
    srun = tmp_path / "srun"
    srun.write_text(
        f"#!/bin/sh\n[ -e tried ] || set -- --cpus-per-task=99 --nodes=9 true\n: >tried\n"
        f'exec {shutil.which("srun")} "$@"\n'
    )
    srun.chmod(0o755)
    env = cluster | {"PATH": f"{tmp_path}:{cluster['PATH']}"}
    server = serve("--backend", "slurm", "--ranks", 2, "--memory-limit", "1G", env=env)
    job = server.submit(slow[0], ranks=2)
    rank = server.freeze(job)
    os.kill(server.process_of(job, "work"), signal.SIGTERM)
    thaw_after(signal.SIGINT, rank)
    server.assert_solved(job, slow[1])
    _, stopped, resumed = (log := server.get(f"jobs/{job}/log")).split("was interrupted")
    assert "The solver ended with code 1." in log
    assert "interrupted" in stopped
    assert iterations_in(resumed)[0] >= iterations_in(stopped)[-1] > 0

//go:build unix

package main

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// interrupt presses Ctrl-C, and expects exit code 23 and a message in the user's terms.
func (c *child) interrupt(t *testing.T, wanted ...string) {
	t.Helper()
	must(t, c.Process.Signal(os.Interrupt))
	code := c.exitCode()
	said := c.stdout.String() + c.stderr.String()
	if code != 23 || strings.Contains(said, "canceled") || strings.Contains(said, "signal received") {
		t.Errorf("%v: exit code %d, with:\n%s", c.Args, code, said)
	}
	for _, want := range wanted {
		if !strings.Contains(said, want) {
			t.Errorf("%v: %q is not in:\n%s", c.Args, want, said)
		}
	}
}

func startChild(t *testing.T, args ...string) *child {
	c := &child{Cmd: exec.Command("ipplan", args...)}
	c.Stdout, c.Stderr = &c.stdout, &c.stderr
	must(t, c.Start())
	t.Cleanup(c.kill)
	return c
}

func TestOverlayInterruptWhileConnecting(t *testing.T) {
	topology := filepath.Join(t.TempDir(), "start.txt")
	must(t, os.WriteFile(topology, []byte("a b\n"), 0o666))
	const toStore, toBroker = "interrupted while connecting to ZooKeeper at ", "interrupted while connecting to the broker at "
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"init", topology, "--zookeeper"}, toStore},
		{[]string{"status", "--json", "--zookeeper"}, `"stop":"interrupted"`},
		{[]string{"deploy", "--resume", "--json", "--zookeeper"}, `"exit_code":23,"reason":"` + toStore},
		{[]string{"broker", "--id", "a", "--zookeeper"}, toStore},
		{[]string{"manage", "--zookeeper"}, toStore},
		{[]string{"demo", "--zookeeper"}, toStore},
		{[]string{"publish", "--broker"}, toBroker},
		{[]string{"subscribe", "*", "--broker"}, toBroker},
	} {
		t.Run(c.args[0], func(t *testing.T) {
			t.Parallel()
			silent, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
			must(t, err)
			defer func() { _ = silent.Close() }()
			must(t, silent.SetDeadline(time.Now().Add(time.Minute)))
			command := startChild(t, append(append([]string{"overlay"}, c.args...), silent.Addr().String())...)
			connection, err := silent.Accept()
			must(t, err)
			defer func() { _ = connection.Close() }()
			command.interrupt(t, c.want, silent.Addr().String())
		})
	}
}

func TestOverlayInterruptTheDemo(t *testing.T) {
	for _, stage := range []string{"planning", "starting"} {
		demo := startChild(t, strings.Fields("overlay demo --brokers 8 --subscribers 30 --plan-time 1 --calm 60")...)
		(&site{t: t}).eventually(stage, func() bool { return strings.Contains(demo.stderr.String(), stage) })
		demo.interrupt(t, "ipplan: interrupted before the end of the experiment\n")
	}
}

func TestOverlayInterruptAtWork(t *testing.T) {
	s := newSite(t)
	must(t, os.WriteFile(filepath.Join(s.dir, "slow"), []byte("#!/bin/sh\ntouch evaluating\nexec sleep 60\n"), 0o777))
	manager := s.start("overlay manage --once --evaluator ./slow")
	s.eventually("the evaluator", func() bool {
		_, err := os.Stat(filepath.Join(s.dir, "evaluating"))
		return err == nil
	})
	manager.interrupt(t, "failed: interrupted before the end of the round\n")

	deployer := s.stuck("--timeout 60s")
	waiting := s.start("overlay deploy plan.json --lock-wait 60s")
	s.eventually("a wait for the lock", func() bool { return waiting.stderr.String() != "" })
	waiting.interrupt(t, "ipplan: interrupted; it is safe to repeat the command\n")
	deployer.interrupt(t, "ipplan: interrupted; plan 1 has done 1 of 3 steps, and the same command resumes it\n", `"exit_code":23`)
	s.publisher.interrupt(t, "ipplan: interrupted before the end of the input\n")
}

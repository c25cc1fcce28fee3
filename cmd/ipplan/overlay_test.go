//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/zktest"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/store"
)

// child is an ipplan process.
type child struct {
	*exec.Cmd
	stdout, stderr lockedText
	stdin          io.Writer
}

type lockedText struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *lockedText) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (c *child) exitCode() int {
	_ = c.Wait()
	return c.ProcessState.ExitCode()
}

func (c *child) kill() {
	_ = c.Process.Kill()
	_ = c.Wait()
}

// site is an overlay of processes on a ZooKeeper of its own. It begins as the path
// a-b-c-d-e. Its plan takes a along that path, so that d has no part in step 1.
type site struct {
	t         *testing.T
	dir       string
	zookeeper *zktest.Server
	brokers   map[string]*child
	addresses map[string]string
	// relay is d's way to ZooKeeper.
	relay *zktest.Relay

	publisher, subscriber *child
	sent                  int
}

const (
	siteStart = "a-b b-c c-d d-e"
	siteGoal  = "a-e b-c c-d d-e"
)

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir(), zookeeper: zktest.Start(t), brokers: map[string]*child{}, addresses: map[string]string{}}
	s.relay = s.zookeeper.Relay()
	s.write("start.txt", strings.NewReplacer(" ", "\n", "-", " ").Replace(siteStart))
	s.write("goal.txt", strings.NewReplacer(" ", "\n", "-", " ").Replace(siteGoal))
	s.write("plan.json", s.run(0, "itt plan start.txt goal.txt --first --json"))
	s.run(0, "overlay init start.txt")
	for _, name := range strings.Fields("a b c d e") {
		s.startBroker(name)
	}
	s.awaitLinks(siteStart)
	s.subscriber = s.start("overlay subscribe n>0 --broker " + s.addresses["b"])
	s.eventually("a subscription", func() bool { return s.subscriber.stderr.String() == "subscribed\n" })
	s.publisher = s.start("overlay publish --broker " + s.addresses["a"])
	return s
}

func (s *site) write(name, text string) {
	must(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
}

const siteCredentials = "ops:secret"

func (s *site) start(args string) *child {
	s.t.Helper()
	c := &child{Cmd: exec.Command("ipplan", strings.Fields(args)...)}
	c.Dir, c.Stdout, c.Stderr = s.dir, &c.stdout, &c.stderr
	c.Env = append(os.Environ(), "IPPLAN_ZOOKEEPER="+s.zookeeper.Address, "IPPLAN_ZOOKEEPER_AUTH="+siteCredentials)
	var err error
	c.stdin, err = c.StdinPipe()
	must(s.t, err)
	must(s.t, c.Start())
	s.t.Cleanup(func() {
		if c.kill(); s.t.Failed() && c.stderr.String() != "" {
			s.t.Logf("ipplan %s:\n%s", args, &c.stderr)
		}
	})
	return c
}

func (s *site) run(code int, args string) string {
	s.t.Helper()
	c := s.start(args)
	if got := c.exitCode(); got != code {
		s.t.Fatalf("ipplan %s: exit code %d, want %d\n%s", args, got, code, &c.stdout)
	}
	return c.stdout.String()
}

func (s *site) startBroker(name string) {
	args := "overlay broker --id " + name + " --session-timeout 60s"
	if address := s.addresses[name]; address != "" {
		args += " --listen " + address
	}
	if name == "d" {
		args += " --zookeeper " + s.relay.Address
	}
	if name == "d" && strings.Contains(s.t.Name(), "Expire") {
		args += " --session-timeout 4s"
	}
	s.brokers[name] = s.start(args)
}

func (s *site) eventually(what string, test func() bool) {
	s.t.Helper()
	for giveUp := time.Now().Add(time.Minute); !test(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(giveUp) {
			s.t.Fatalf("waited in vain for %s", what)
		}
	}
}

type siteStatus struct {
	Links   [][2]string
	Healthy bool
	Plan    deploy.Plan
	Brokers []deploy.Broker
}

func (s *site) status() (status siteStatus) {
	text := s.run(0, "overlay status --json")
	must(s.t, json.Unmarshal([]byte(text), &status))
	s.write("now.json", text)
	for _, b := range status.Brokers {
		if b.Online {
			s.addresses[b.Name] = b.Address
		}
	}
	return status
}

// awaitLinks waits until the brokers themselves have the links of the status, which must be one of some.
func (s *site) awaitLinks(allowed ...string) {
	s.t.Helper()
	s.eventually("a healthy overlay", func() bool { return s.status().Healthy })
	var links []string
	for _, l := range s.status().Links {
		links = append(links, min(l[0], l[1])+"-"+max(l[0], l[1]))
	}
	if slices.Sort(links); !slices.Contains(allowed, strings.Join(links, " ")) {
		s.t.Fatalf("the links are %v, want one of %q", links, allowed)
	}
}

func (s *site) publish() {
	for range 20 {
		s.sent++
		_, err := fmt.Fprintf(s.publisher.stdin, "{\"n\": %d}\n", s.sent)
		must(s.t, err)
	}
}

// stuck starts a deployer, and returns when step 2 has been issued and d has not answered.
func (s *site) stuck(flags string) *child {
	s.publish()
	must(s.t, s.brokers["d"].Process.Signal(syscall.SIGSTOP))
	deployer := s.start("overlay deploy plan.json --json " + flags)
	session, err := store.Dial(s.t.Context(), s.zookeeper.Address, store.Options{Credentials: siteCredentials})
	must(s.t, err)
	defer session.Close()
	s.eventually("step 2", func() bool {
		command, _ := session.Get(s.t.Context(), "/itt/brokers/d")
		return len(command.Data) > 0
	})
	s.publish()
	return deployer
}

func (s *site) wake() { must(s.t, s.brokers["d"].Process.Signal(syscall.SIGCONT)) }

// recover checks what every fault must leave: the goal or a clean abort, from
// which a new plan succeeds. The way from a to b has lost nothing.
func (s *site) recover(deployer *child) {
	s.t.Helper()
	switch code, plan := deployer.exitCode(), s.status().Plan; {
	case code == 0 && plan.State == deploy.Successful:
		s.awaitLinks(siteGoal)
	case code == 40 && plan.State == deploy.Aborted && strings.Contains(deployer.stdout.String(), `"aborted"`):
		s.awaitLinks("a-c b-c c-d d-e", "a-d b-c c-d d-e")
	default:
		s.t.Fatalf("exit code %d, with %+v", code, plan)
	}
	for _, goal := range [][2]string{{"goal.txt", siteGoal}, {"start.txt", siteStart}} {
		s.write("next.json", s.run(0, "itt plan now.json "+goal[0]+" --first --json"))
		s.publish()
		s.run(0, "overlay deploy next.json")
		s.awaitLinks(goal[1])
	}
	var want strings.Builder
	for n := range s.sent {
		fmt.Fprintf(&want, "{\"n\":%d}\n", n+1)
	}
	s.eventually("the last publication", func() bool { return strings.HasSuffix(s.subscriber.stdout.String(), fmt.Sprintf(":%d}\n", s.sent)) })
	if got := s.subscriber.stdout.String(); got != want.String() {
		s.t.Errorf("the subscriber got:\n%s", got)
	}
}

func TestOverlayKillTheDeployerMidStep(t *testing.T) {
	s := newSite(t)
	first := s.stuck("--timeout 60s --session-timeout 2s")
	s.run(41, "overlay deploy plan.json --lock-wait 0")
	first.kill()
	second := s.start("overlay deploy plan.json --json")
	s.wake()
	s.recover(second)
	if out := second.stdout.String(); !strings.Contains(out, `"deployed"`) || !strings.Contains(out, `"resumed":true`) {
		t.Errorf("the second deployer says %s", out)
	}
}

func TestOverlayRestartZooKeeperMidStep(t *testing.T) {
	s := newSite(t)
	deployer := s.stuck("--zookeeper-wait 2m")
	s.zookeeper.Kill()
	s.wake()
	s.publish()
	s.zookeeper.Restart()
	s.recover(deployer)
}

func TestOverlayExpireAnAgentMidStep(t *testing.T) {
	s := newSite(t)
	deployer := s.stuck("--timeout 60s")
	s.relay.Cut(true)
	s.wake()
	s.eventually("the expiry", func() bool { return !s.status().Brokers[3].Online })
	s.relay.Cut(false)
	s.recover(deployer)
}

func TestOverlayKillABrokerMidShift(t *testing.T) {
	s := newSite(t)
	deployer := s.stuck("--timeout 60s")
	s.brokers["d"].kill()
	s.startBroker("d")
	s.recover(deployer)
	if deployer.ProcessState.ExitCode() != 40 {
		t.Error("the shift has happened without its broker")
	}
}

func TestOverlayCommands(t *testing.T) {
	s := newSite(t)
	has := func(text string, wanted ...string) {
		t.Helper()
		for _, want := range wanted {
			if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
				t.Errorf("%q is not in:\n%s", want, text)
			}
		}
	}
	s.write("wrong.secret", "ops:guess\n")
	has(s.run(41, "overlay status --json --zookeeper-auth wrong.secret"), "check the credentials")
	s.run(31, "overlay init goal.txt")
	s.run(31, "overlay init goal.txt --replace")
	s.write("back.json", s.run(0, "itt plan goal.txt start.txt --first --json"))
	has(s.run(31, "overlay deploy back.json --json"), `"refused"`, `no link between \"a\" and \"e\"`)
	has(s.run(0, "overlay deploy --resume"), "no plan is unfinished")

	counted := s.start("overlay subscribe --count 2 --broker " + s.addresses["e"] + " class = temp, value > 20")
	s.eventually("a subscription", func() bool { return counted.stderr.String() != "" })
	publisher := s.start("overlay publish --broker " + s.addresses["a"])
	fmt.Fprint(publisher.stdin, "\ufeff{\"class\": \"temp\", \"value\": 21}\r\n\n{oops\n"+strings.Repeat("x", 3<<20)+"\n{\"class\": \"temp\", \"value\": 2}\n{\"class\":\"temp\",\"value\":22}")
	must(t, publisher.stdin.(io.Closer).Close())
	if publisher.exitCode() != 31 || counted.exitCode() != 0 {
		t.Fatalf("exit codes %d and %d", publisher.exitCode(), counted.exitCode())
	}
	has(publisher.stderr.String(), "line 3: invalid character", "line 4: ")
	has(counted.stdout.String(), `{"class":"temp","value":21} {"class":"temp","value":22}`)

	s.eventually("a report of traffic", func() bool { return s.status().Brokers[4].Received["a"] == 2 })
	has(s.run(40, "overlay manage --once --evaluator false"), "failed: the evaluator")
	has(s.run(0, "overlay manage --once --period 1m"), "deployed 3 actions in 3 steps, from 4.00 hops a publication to 1.00")
	s.eventually("a healthy overlay", func() bool { return s.status().Healthy })
	has(s.run(0, "overlay status"), "5 brokers, all online and linked", "plan 1: successful, 3 of 3 steps done")
	has(s.run(0, "overlay demo --brokers 8 --subscribers 30 --plan-time 1 --calm 0 --max-delay 10ms --json --zookeeper "+s.zookeeper.Address), `"sound":true`)

	must(t, s.brokers["b"].Process.Signal(syscall.SIGTERM))
	if s.brokers["b"].exitCode() != 0 || s.subscriber.exitCode() != 41 {
		t.Errorf("exit codes %d and %d", s.brokers["b"].exitCode(), s.subscriber.exitCode())
	}
	has(s.run(0, "overlay status"), "b offline", "NOT all online")
}

// Package zktest starts a real ZooKeeper on loopback, for tests.
//
// It needs java, and ZooKeeper's classes: those of Debian's package, or the class
// path that IPPLAN_ZOOKEEPER_JAR gives. Without them a test is skipped, or fails
// if IPPLAN_TEST_ALL=1.
package zktest

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const debianJar = "/usr/share/java/zookeeper.jar"

// Server is a ZooKeeper that ends with its test.
type Server struct {
	Address string

	t       testing.TB
	dir     string
	process *exec.Cmd
}

// Start returns a server that answers. It allows sessions of 200 ms to a minute.
func Start(t testing.TB) *Server {
	t.Helper()
	_, err := exec.LookPath("java")
	if err == nil && os.Getenv("IPPLAN_ZOOKEEPER_JAR") == "" {
		_, err = os.Stat(debianJar)
	}
	if advice := "this test needs ZooKeeper: install Debian's package, or set IPPLAN_ZOOKEEPER_JAR"; err != nil && os.Getenv("IPPLAN_TEST_ALL") == "1" {
		t.Fatalf("%s (IPPLAN_TEST_ALL=1 forbids skipping): %v", advice, err)
	} else if err != nil {
		t.Skip(advice)
	}
	s := &Server{Address: FreeAddress(t), t: t, dir: t.TempDir()}
	host, port, _ := net.SplitHostPort(s.Address)
	config := fmt.Sprintf("dataDir=%s\nclientPortAddress=%s\nclientPort=%s\n", filepath.ToSlash(s.dir), host, port) +
		"admin.enableServer=false\ntickTime=100\nmaxSessionTimeout=60000\nmaxClientCnxns=0\nforceSync=no\npreAllocSize=1024\n"
	if err := os.WriteFile(filepath.Join(s.dir, "zoo.cfg"), []byte(config), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Kill)
	s.Restart()
	return s
}

// FreeAddress returns an address on loopback at which nothing listens.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// Kill ends the server's process, and keeps its data.
func (s *Server) Kill() {
	if s.process != nil {
		_ = s.process.Process.Kill()
		_ = s.process.Wait()
		s.process = nil
	}
}

// Restart kills the server if it runs, and starts it on the same port and data.
func (s *Server) Restart() {
	s.t.Helper()
	s.Kill()
	var log strings.Builder
	process := exec.Command("java", "-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Dzookeeper.jmx.log4j.disable=true",
		"-cp", cmp.Or(os.Getenv("IPPLAN_ZOOKEEPER_JAR"), debianJar), "org.apache.zookeeper.server.ZooKeeperServerMain", filepath.Join(s.dir, "zoo.cfg"))
	process.Stdout, process.Stderr = &log, &log
	if err := process.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.process = process
	giveUp := time.Now().Add(time.Minute)
	for !s.answers() {
		if time.Now().After(giveUp) {
			s.Kill()
			s.t.Fatalf("ZooKeeper has not started:\n%s", &log)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (s *Server) answers() bool {
	c, err := net.Dial("tcp", s.Address)
	if err != nil {
		return false
	}
	defer func() { _ = c.Close() }()
	_ = c.SetDeadline(time.Now().Add(time.Second))
	_, _ = io.WriteString(c, "srvr")
	reply, _ := io.ReadAll(c)
	return strings.Contains(string(reply), "Mode:")
}

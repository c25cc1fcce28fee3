package broker_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"testing"
	"time"

	"github.com/ipplan/ipplan/overlay/broker"
	"github.com/ipplan/ipplan/overlay/client"
)

// credentials returns a certificate for loopback that is its own authority.
func credentials(t *testing.T) *tls.Config {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	certificate, err := x509.ParseCertificate(der)
	must(t, err)
	config := &tls.Config{RootCAs: x509.NewCertPool(), Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}
	config.RootCAs.AddCert(certificate)
	return config
}

func TestMutualTLS(t *testing.T) {
	t.Parallel()
	ours, theirs := credentials(t), credentials(t)
	p := newPath(t, broker.Options{TLS: ours})
	s := p.subscribe("b", "*")
	must(t, p.shift("b", "c"))
	must(t, p.publisher("a").Publish([]byte("{}")))
	next(t, s, "{}")
	for name, config := range map[string]*tls.Config{
		"no TLS":                      nil,
		"no certificate":              {RootCAs: ours.RootCAs},
		"a stranger's certificate":    {RootCAs: ours.RootCAs, Certificates: theirs.Certificates},
		"trust in another authority ": {RootCAs: theirs.RootCAs, Certificates: ours.Certificates},
	} {
		if publisher, err := client.Dial(t.Context(), p.Host("a").Address(), client.Options{TLS: config}); err == nil {
			publisher.Close()
			t.Errorf("a client with %s is admitted", name)
		}
	}
}

func TestOnlyLoopbackIsOpenByDefault(t *testing.T) {
	t.Parallel()
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0", "192.0.2.1:7000"} {
		if _, err := broker.Listen("a", broker.Options{Address: address}); !errors.Is(err, broker.ErrExposed) {
			t.Errorf("%s: %v", address, err)
		}
	}
	_, err := broker.Listen("a", broker.Options{Address: ":0", Insecure: true})
	says(t, err, "give an address to advertise")
	_, err = broker.Listen("a", broker.Options{Address: ":0", TLS: &tls.Config{}})
	says(t, err, "needs a certificate and an authority")
}

package main

import (
	"crypto/tls"
	"crypto/x509"
	"os"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

// tlsFlags are the files of mutual TLS.
type tlsFlags struct{ cert, key, authority string }

func (f *tlsFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.cert, "tls-cert", "", "this side's certificate, a PEM `file`, for mutual TLS")
	cmd.Flags().StringVar(&f.key, "tls-key", "", "its private key, a PEM `file`")
	cmd.Flags().StringVar(&f.authority, "tls-ca", "", "the authority that signs all brokers and clients, a PEM `file`")
}

// config returns nil if none of the flags is set.
func (f *tlsFlags) config() (*tls.Config, error) {
	if *f == (tlsFlags{}) {
		return nil, nil
	}
	if f.cert == "" || f.key == "" || f.authority == "" {
		return nil, cli.Usagef("mutual TLS needs all of --tls-cert, --tls-key and --tls-ca")
	}
	pair, err := tls.LoadX509KeyPair(f.cert, f.key)
	if err != nil {
		return nil, cli.Usagef("--tls-cert %s with --tls-key %s: %w", f.cert, f.key, err)
	}
	pem, err := os.ReadFile(f.authority)
	if err != nil {
		return nil, cli.Usagef("--tls-ca: %w", err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(pem) {
		return nil, cli.Usagef("--tls-ca: %s holds no PEM certificate", f.authority)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, RootCAs: pool, MinVersion: tls.VersionTLS13}, nil
}

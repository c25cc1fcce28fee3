package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/overlay/client"
)

type clientFlags struct {
	address string
	tls     tlsFlags
	count   int
	quiet   bool
}

func (f *clientFlags) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.address, "broker", "", "the broker's `address`, as HOST:PORT")
	f.tls.register(cmd)
}

// connect opens a client's connection.
func connect[C any](ctx context.Context, f *clientFlags, open func(context.Context, client.Options) (C, error)) (connection C, _ error) {
	if f.address == "" {
		return connection, cli.Usagef("give the broker's address, as in --broker localhost:7001")
	}
	config, err := f.tls.config()
	if err != nil {
		return connection, err
	}
	limited, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	connection, err = open(limited, client.Options{TLS: config})
	if errors.Is(err, context.Canceled) {
		return connection, wordInterruption(err, "interrupted while connecting to the broker at "+f.address)
	}
	return connection, brokerExit(err)
}

// brokerExit puts down to the broker any error that is not the input's.
func brokerExit(err error) error {
	if err == nil || errors.Is(err, client.ErrInput) {
		return err
	}
	return cli.WithExit(cli.ExitUnavailable, err)
}

func newOverlayPublish() *cobra.Command {
	var flags clientFlags
	cmd := &cobra.Command{
		Use:   "publish --broker HOST:PORT",
		Short: "Publish the JSON objects of standard input, one a line",
		Long: `Publish the JSON objects of standard input, one a line.

A bad line is reported and left out, and the exit code is then 31. With 0, the
broker has accepted every line.`,
		Example: `  echo '{"class": "temp", "value": 21}' | ipplan overlay publish --broker localhost:7001`,
		Args:    nothing,
		RunE:    flags.publish,
	}
	flags.register(cmd)
	return cmd
}

func (f *clientFlags) publish(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	publisher, err := connect(ctx, f, func(ctx context.Context, o client.Options) (*client.Publisher, error) {
		return client.Dial(ctx, f.address, o)
	})
	if err != nil {
		return err
	}
	defer publisher.Close()
	done := make(chan error, 1)
	go func() { done <- publishLines(publisher, cmd.InOrStdin(), cmd.ErrOrStderr()) }() // a read cannot be cancelled
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return wordInterruption(ctx.Err(), "interrupted before the end of the input")
	}
}

var errLongLine = fmt.Errorf("a publication may have %d bytes", client.MaxPublication)

func publishLines(publisher *client.Publisher, in io.Reader, complaints io.Writer) (result error) {
	// A line may be longer than its publication by its spaces.
	reader := bufio.NewReaderSize(in, 4*client.MaxPublication)
	for number, more := 1, true; more; number++ {
		line, err := reader.ReadSlice('\n')
		var fault error
		for errors.Is(err, bufio.ErrBufferFull) {
			fault = errLongLine
			_, err = reader.ReadSlice('\n')
		}
		more = err == nil
		if !more && !errors.Is(err, io.EOF) {
			result = cli.WithExit(cli.ExitBadInput, err)
			break
		}
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if fault == nil && len(line) > 0 {
			fault = publisher.Publish(line)
		}
		if errors.Is(fault, client.ErrInput) || errors.Is(fault, errLongLine) {
			fmt.Fprintf(complaints, "ipplan: standard input, line %d: %v\n", number, fault)
			result = cli.ExitBadInput
		} else if fault != nil {
			return brokerExit(fault)
		}
	}
	if err := publisher.Flush(); err != nil {
		return brokerExit(err)
	}
	return result
}

func newOverlaySubscribe() *cobra.Command {
	var flags clientFlags
	cmd := &cobra.Command{
		Use:   "subscribe --broker HOST:PORT FILTER",
		Short: "Print the publications that match a filter, one a line",
		Long: `Print the publications that match a filter, one a line, until Ctrl-C or SIGTERM.

A filter is conditions with commas between them, or * for everything. Each
compares an attribute with a value by one of = != < <= > >=. Once "subscribed"
is on standard error, nothing that is published can miss the subscription.`,
		Example: `  ipplan overlay subscribe --broker localhost:7002 'class = temp, value > 20'
  ipplan overlay subscribe --broker localhost:7002 '*' --count 10`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fmt.Errorf("give a filter in quotes, such as 'value > 20' or '*'; the usage is: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: flags.subscribe,
	}
	flags.register(cmd)
	cli.CountVar(cmd, &flags.count, "count", "end after this many publications; 0 is never")
	cmd.Flags().BoolVarP(&flags.quiet, "quiet", "q", false, `do not say "subscribed"`)
	return cmd
}

func (f *clientFlags) subscribe(cmd *cobra.Command, words []string) error {
	ctx := cmd.Context()
	subscription, err := connect(ctx, f, func(ctx context.Context, o client.Options) (*client.Subscription, error) {
		return client.Subscribe(ctx, f.address, strings.Join(words, " "), o)
	})
	if err != nil {
		return err
	}
	defer subscription.Close()
	defer context.AfterFunc(ctx, subscription.Close)()
	if !f.quiet {
		fmt.Fprintln(cmd.ErrOrStderr(), "subscribed")
	}
	for n := 0; f.count == 0 || n < f.count; n++ {
		publication, err := subscription.Next()
		if err != nil && ctx.Err() != nil {
			break
		} else if err != nil {
			return brokerExit(err)
		}
		if _, err := cmd.OutOrStdout().Write(append(publication, '\n')); err != nil {
			return err
		}
	}
	return nil
}

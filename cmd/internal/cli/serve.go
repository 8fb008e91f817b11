package cli

import (
	"fmt"
	"net"
	"net/netip"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/serve"
)

func newServe() *cobra.Command {
	var addr string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Step through the strategies in a browser",
		Long:  "Serve shows what explain does as a page, to this machine only. Ctrl-C stops it.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			host, port, err := net.SplitHostPort(addr)
			if host == "" || host == "localhost" {
				host = "127.0.0.1"
			}
			if ip, _ := netip.ParseAddr(host); err != nil || !ip.IsLoopback() {
				return fmt.Errorf("invalid --addr %q: must be a loopback address with a port, such as 127.0.0.1:8080", addr)
			}
			var config net.ListenConfig
			listener, err := config.Listen(cmd.Context(), "tcp", net.JoinHostPort(host, port))
			if err != nil && !cmd.Flags().Changed("addr") {
				listener, err = config.Listen(cmd.Context(), "tcp", net.JoinHostPort(host, "0"))
			}
			if err != nil {
				return err
			}
			fmt.Printf("Open http://%s/ in a browser. Ctrl-C stops the server.\n", listener.Addr())
			return serve.Serve(cmd.Context(), listener)
		},
	}
	cmd.Flags().StringVar(&addr, "addr", "127.0.0.1:8080", "the loopback `HOST:PORT`; port 0 takes a free one, as does the default if it is busy")
	return cmd
}

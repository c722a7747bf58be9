package main

import (
	"context"

	"github.com/satchel/satchel/adapters/teams"
	"github.com/satchel/satchel/adapters/web"
	"github.com/satchel/satchel/manifest"
)

// setup gives the set-up page what the manifest and doctor commands have.
func (s *server) setup(webhook *teams.Adapter) web.Setup {
	return web.Setup{
		AppID: s.teams.AppID, TenantID: s.teams.TenantID, PublicURL: s.publicURL, Webhook: webhook,
		Package: func(name, version string) ([]byte, error) {
			return s.appPackage(manifest.Config{Name: name, Version: version})
		},
		Examine: func(ctx context.Context) (findings []web.Finding) {
			for _, finding := range s.examine(ctx, s.core.store, nil) {
				findings = append(findings, web.Finding(finding))
			}
			return findings
		},
	}
}

package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/satchel/satchel/adapters/ask"
	"github.com/satchel/satchel/adapters/bioagents"
	"github.com/satchel/satchel/adapters/botpress"
	"github.com/satchel/satchel/adapters/kore"
	"github.com/satchel/satchel/adapters/letta"
	"github.com/satchel/satchel/adapters/openapi"
	"github.com/satchel/satchel/internal/settings"
	"github.com/satchel/satchel/rag"
)

// apiConfig is the one Config that all the APIs take.
type apiConfig = ask.Config

func (c *config) defineAPIs(flags *pflag.FlagSet) {
	flags.Var(settings.Count(&c.apis.RequestsPerMinute, 30_000), "requests-per-minute", "How many requests one API key may make in a minute")
	flags.Var(settings.Duration(&c.apis.URLLifetime, "1h"), "url-lifetime", "How long a signed upload or download URL works")
	flags.Var(settings.Size(&c.apis.MaxJSONSize, "1MB"), "max-json-size", "The largest JSON body that the APIs take")
	flags.Var(settings.Size(&c.apis.MaxQuerySize, "1KB"), "max-query-size", "The longest search query that the APIs take; it can only be lowered")
	flags.Var(settings.Count(&c.apis.MaxHits, rag.MaxHits), "max-hits", "The most hits of a search through the APIs; it can only be lowered")
	flags.Var(settings.Size(&c.apis.MaxDatasetSize, "2GB"), "max-dataset-size", "The largest file on the BioAgents routes")
	flags.Var(settings.Count(&c.apis.MaxDatasets, 10), "max-datasets", "The most files in a BioAgents conversation")
}

func (s *server) mountAPIs() error {
	apis := s.apis
	if err := firstProblem([]rule{
		{apis.URLLifetime == 0, "SATCHEL_URL_LIFETIME cannot be never: give a span such as 1h, and use public_content for a permanent URL"},
		{apis.MaxQuerySize > rag.MaxQueryBytes, fmt.Sprintf("SATCHEL_MAX_QUERY_SIZE is more than search takes: use at most %d", rag.MaxQueryBytes)},
		{apis.MaxHits > rag.MaxHits, fmt.Sprintf("SATCHEL_MAX_HITS is more than search gives: use at most %d", rag.MaxHits)},
	}); err != nil {
		return err
	}
	apis.Store, apis.Engine, apis.State, apis.Logger = s.core.store, s.engine, s.state, s.log
	apis.AdminKey, apis.PublicURL = s.adminKey, s.publicURL
	botpress.Mount(s.router, apis)
	letta.Mount(s.router, apis)
	kore.Mount(s.router, apis)
	bioagents.Mount(s.router, apis)
	ask.Mount(s.router, apis)
	openapi.Mount(s.router)
	return nil
}

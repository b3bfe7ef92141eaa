page_files = lib/write/page/report.css \
	lib/write/page/call_routes.js lib/write/page/cards.js lib/write/page/derived.js \
	lib/write/page/dom.js lib/write/page/exchange.js lib/write/page/figures.js \
	lib/write/page/hours.js lib/write/page/main.js lib/write/page/map.js \
	lib/write/page/map_panel.js lib/write/page/matrix.js lib/write/page/measures.js \
	lib/write/page/names.js lib/write/page/network.js lib/write/page/node_labels.js \
	lib/write/page/painter.js lib/write/page/paper.js lib/write/page/rankings.js \
	lib/write/page/scales.js lib/write/page/sections.js lib/write/page/sortable.js \
	lib/write/page/table.js lib/write/page/viewport.js
EXTRA_DIST += $(page_files) lib/write/page/embed.sh

nodist_libchainflow_la_SOURCES = page_files.c
CLEANFILES += page_files.c
page_files.c: lib/write/page/embed.sh $(page_files)
	$(AM_V_GEN)$(SHELL) $(srcdir)/lib/write/page/embed.sh >$@.part && mv $@.part $@

EXTRA_CHECKS += check-links

.PHONY: check-links
check-links:
	@tests/docs/test_links.sh

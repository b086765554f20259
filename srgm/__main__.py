from srgm.publishing.cli import main

raise SystemExit(main())

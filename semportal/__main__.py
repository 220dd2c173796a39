from semportal.cli import main

main()

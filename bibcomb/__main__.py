from bibcomb._cli import main

main()

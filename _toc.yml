format: jb-book
root: book/welcome
parts:
  - caption: The paper, section by section
    chapters:
      - file: notebooks/01_introduction
      - file: notebooks/02_basic_definitions
      - file: notebooks/03_discussion_and_examples
      - file: notebooks/04_form_of_the_trees
      - file: notebooks/05_algorithm_and_results
      - file: notebooks/06_proof_in_pictures
      - file: notebooks/07_hidden_regeneration
      - file: notebooks/08_visible_regeneration
      - file: notebooks/09_algorithm2_and_simulation
      - file: notebooks/10_final_comments
  - caption: Beyond the paper
    chapters:
      - file: notebooks/11_how_far_back
      - file: notebooks/12_your_own_data
      - file: notebooks/13_beyond_context_trees
      - file: notebooks/14_best_constant
      - file: notebooks/15_two_chains
  - caption: Beside the paper
    chapters:
      - file: book/glossary
      - file: book/notation
      - file: book/results
      - file: book/paper-map
      - file: notebooks/paper_in_code
      - file: book/corrections
      - file: book/bibliography
  - caption: In class
    chapters:
      - file: book/problem-sets
      - file: book/teaching
      - file: book/grading
  - caption: The library
    chapters:
      - file: book/run
      - file: book/sampling
      - file: book/fitting
      - file: book/file-format
      - file: book/speed
      - file: book/api
        sections:
          - file: book/api/trees
          - file: book/api/sampling
          - file: book/api/algorithms
          - file: book/api/tables
          - file: book/api/examples
          - file: book/api/exact
          - file: book/api/regeneration
          - file: book/api/proof
          - file: book/api/plot
          - file: book/api/explorables

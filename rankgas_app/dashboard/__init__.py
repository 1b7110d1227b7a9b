"""The page frame, session state and widgets: with the pages, the only code that knows Streamlit."""

"""Writes the other files that the docs open. Their numbers are made up. It needs pandas, PyTorch and scikit-learn."""
import os
import pickle
import zipfile

import joblib
import pandas as pd
import torch
from sklearn.linear_model import LinearRegression

os.chdir(os.path.dirname(os.path.abspath(__file__)))

pd.DataFrame({
    "day": pd.date_range("2024-05-01", periods=3),
    "city": pd.Categorical(["Oslo", "Lima", "Oslo"]),
    "rain": [7.5, 0.0, None],
    "readings": [24, 23, 24],
}).to_pickle("weather.pkl")

network = torch.nn.ModuleDict({"fc": torch.nn.Linear(3, 2)})
network.load_state_dict({"fc.weight": torch.arange(6.0).view(2, 3), "fc.bias": torch.tensor([0.5, -0.5])})
torch.save({"epoch": 3, "model": network.state_dict()}, "checkpoint.pt")

joblib.dump(LinearRegression().fit([[0], [1], [2]], [1, 3, 5]), "regression.joblib", compress=3)

with zipfile.ZipFile("run.zip", "w") as archive:
    archive.writestr("labels.txt", "cat dog bird")
    archive.writestr("train/loss.pkl", pickle.dumps(0.25))
    archive.writestr("test/loss.pkl", pickle.dumps(0.5))

<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<bids_offers valid="true">
  <processing_statistics invalid="0" received="1" time_ms="47" time_stamp="Mon Nov 06 16:29:00 PST 2006" transaction_id="KQABGT00" valid="1" />
  <market_submit application_type="DAM" delivery_date="2006-12-04" mode="NORMAL" participant_name="NNNN" trading_date="2006-12-04" user_name="NNNN01" valid="true">
    <sem_settlement_reallocation standing_flag="false" valid="true" version_no="1.0" credited_participant_name="ASKP.COM" reallocation_type="ENERGY_PAYMENT">
      <messages>
        <information>Successfully retrieved the SEM Settlement Reallocation.</information>
      </messages>
      <identifier external_id="EXT_ID4" />
      <reallocation_detail end_hr="1" end_int="1" start_hr="1" start_int="1" agreement_name="TEXT_AGREEMENT" monetary_value="20134.32" />
    </sem_settlement_reallocation>
  </market_submit>
</bids_offers>
